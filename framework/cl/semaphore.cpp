#include "cl/semaphore.h"

namespace interop::cl {
namespace {

std::array<const char*, 3> extensions_for(cl_uint handle_type) {
  return {"cl_khr_semaphore", "cl_khr_external_semaphore",
          handle_type == kSemaphoreSyncFd ? "cl_khr_external_semaphore_sync_fd"
                                          : "cl_khr_external_semaphore_opaque_fd"};
}

Semaphore binary(Device& device, Properties more, std::string_view action) {
  more.insert(more.end(), {kSemaphoreType, kBinarySemaphore, kSemaphoreDevices,
                           reinterpret_cast<cl_ulong>(device.id()), 0});
  Semaphore semaphore(device, std::move(more));
  expect_result(semaphore.error, action);
  return semaphore;
}

}  // namespace

bool imports_semaphores(const Device& device, cl_uint handle_type) {
  return device.has_final(extensions_for(handle_type).back()) &&
         device.lists(kDeviceSemaphoreImports, handle_type);
}

void require_semaphores(const Device& device, cl_uint handle_type) {
  for (const char* extension : extensions_for(handle_type)) {
    device.require_final(extension);
  }
  require(imports_semaphores(device, handle_type),
          "OpenCL does not import semaphores of the handle type {:#x}", handle_type);
}

Semaphore::Semaphore(Device& device, Properties properties) : device(&device) {
  properties.push_back(0);
  handle = {device.extension_function<CreateSemaphore>("clCreateSemaphoreWithPropertiesKHR")(
                device.context(), properties.data(), &error),
            device.extension_function<ReleaseSemaphore>("clReleaseSemaphoreKHR")};
}

Semaphore Semaphore::imported(Device& device, cl_uint handle_type, UniqueFd fd) {
  Semaphore semaphore =
      binary(device, {handle_type, static_cast<cl_ulong>(fd.get())}, "importing a semaphore");
  fd.release();
  return semaphore;
}

Semaphore Semaphore::exportable(Device& device, cl_uint handle_type) {
  require(device.lists(kDeviceSemaphoreExports, handle_type),
          "OpenCL does not export semaphores of the handle type {:#x}", handle_type);
  return binary(device, {kSemaphoreExports, handle_type, 0}, "creating a semaphore for export");
}

void Semaphore::reimport(UniqueFd fd) const {
  constexpr const char* kCommand = "clReImportSemaphoreSyncFdKHR";
  expect_result(
      device->extension_function<ReimportSemaphore>(kCommand)(handle.get(), nullptr, fd.get()),
      kCommand);
  fd.release();
}

void Semaphore::use(const char* command, cl_command_queue queue) const {
  SemaphoreHandle semaphore = handle.get();
  expect_result(device->extension_function<UseSemaphores>(command)(queue, 1, &semaphore, nullptr, 0,
                                                                   nullptr, nullptr),
                command);
}

UniqueFd Semaphore::export_fd(cl_uint handle_type) const {
  int fd = -1;
  expect_result(device->extension_function<ExportSemaphore>("clGetSemaphoreHandleForTypeKHR")(
                    handle.get(), device->id(), handle_type, sizeof fd, &fd, nullptr),
                "clGetSemaphoreHandleForTypeKHR");
  return UniqueFd(fd);
}

}  // namespace interop::cl
