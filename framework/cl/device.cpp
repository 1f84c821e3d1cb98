#include "cl/device.h"

#include <dlfcn.h>

#include <algorithm>

#include "base/embedded.h"
#include "base/text.h"
#include "trace/hooks.h"

namespace interop::cl {

void* core_function(const char* name) {
  // It stays loaded: drivers keep threads that outlive their objects.
  static void* const kLoader = dlopen("libOpenCL.so.1", RTLD_LAZY);
  require(kLoader != nullptr, "the OpenCL loader is missing (Debian: ocl-icd-libopencl1)");
  void* function = dlsym(kLoader, name);
  require(function != nullptr, "the OpenCL loader lacks {}", name);
  return trace::wrap(name, function);
}

void expect_result(cl_int result, std::string_view action, cl_int due) {
  if (result != due) {
    const auto name = [](cl_int code) {
      return code == CL_SUCCESS ? "no error" : fmt::format("error {}", code);
    };
    Record record = wrong_error("OpenCL", action, name(result), name(due));
    record.says = say("{} returned the OpenCL error {}, where {} is due", action, result, due);
    throw Failure(std::move(record));
  }
}

std::vector<std::shared_ptr<Device>> Device::open_all() {
  constexpr cl_uint kMost = 32;
  std::vector<std::shared_ptr<Device>> devices;
  std::array<cl_platform_id, kMost> platforms{};
  cl_uint platform_count = 0;
  OPENCL(clGetPlatformIDs)(kMost, platforms.data(), &platform_count);
  for (cl_uint p = 0; p < std::min(platform_count, kMost); ++p) {
    std::array<cl_device_id, kMost> ids{};
    cl_uint count = 0;
    if (OPENCL(clGetDeviceIDs)(platforms.at(p), CL_DEVICE_TYPE_ALL, kMost, ids.data(), &count) ==
        CL_SUCCESS) {
      for (cl_uint d = 0; d < std::min(count, kMost); ++d) {
        devices.push_back(std::make_shared<Device>(platforms.at(p), ids.at(d)));
      }
    }
  }
  return devices;
}

Device::Device(cl_platform_id platform, cl_device_id id) : platform_(platform), id_(id) {}

std::string Device::text(cl_uint name) const {
  const std::vector<char> characters = info<char>(name);
  return {characters.begin(), std::ranges::find(characters, '\0')};
}

Identity Device::identify() const {
  Identity identity{.name = text(CL_DEVICE_NAME),
                    .driver = text(CL_DEVICE_VERSION) + ", driver " + text(CL_DRIVER_VERSION)};
  if (has("cl_khr_device_uuid")) {
    identity.device_uuids = info<Uuid>(kDeviceUuid);
    const auto driver = info<Uuid>(kDriverUuid);
    identity.driver_uuid = driver.empty() ? Uuid{} : driver.front();
  }
  return identity;
}

cl_context Device::context() {
  if (!context_) {
    cl_int error = CL_SUCCESS;
    const std::array<cl_context_properties, 3> properties{
        CL_CONTEXT_PLATFORM, reinterpret_cast<cl_context_properties>(platform_), 0};
    context_ = {OPENCL(clCreateContext)(properties.data(), 1, &id_, nullptr, nullptr, &error),
                OPENCL(clReleaseContext)};
    expect_result(error, "clCreateContext");
  }
  return context_.get();
}

cl_command_queue Device::queue() {
  if (!queue_) {
    require(!text(CL_DEVICE_VERSION).starts_with("OpenCL 1."),
            "the OpenCL device is older than 2.0");
    cl_int error = CL_SUCCESS;
    queue_ = {OPENCL(clCreateCommandQueueWithProperties)(context(), id_, nullptr, &error),
              OPENCL(clReleaseCommandQueue)};
    expect_result(error, "clCreateCommandQueueWithProperties");
  }
  return queue_.get();
}

bool Device::lists(cl_uint query, cl_uint value) const {
  return std::ranges::count(info<cl_uint>(query), value) != 0;
}

bool Device::has(std::string_view extension) const {
  const std::string all = text(CL_DEVICE_EXTENSIONS);
  return std::ranges::count(split(all, ' '), extension) != 0;
}

bool Device::has_final(std::string_view extension) const {
  return std::ranges::any_of(
      info<cl_name_version>(CL_DEVICE_EXTENSIONS_WITH_VERSION), [&](const cl_name_version& each) {
        return extension == each.name && each.version >= CL_MAKE_VERSION(1, 0, 0);
      });
}

void Device::require_final(std::string_view extension) const {
  require_named(has(extension), "OpenCL", extension);
  require(has_final(extension), "OpenCL has only a provisional version of {}", extension);
}

Owned<cl_kernel> Device::kernel(const char* file, const std::string& options, const char* name) {
  cl_int error = CL_SUCCESS;
  auto found = programs_.find(file + options);
  if (found == programs_.end()) {
    const std::string_view source = embedded(std::string("cl/") + file);
    const char* start = source.data();
    const std::size_t length = source.size();
    Owned<cl_program> program{
        OPENCL(clCreateProgramWithSource)(context(), 1, &start, &length, &error),
        OPENCL(clReleaseProgram)};
    expect_result(error, "clCreateProgramWithSource");
    if (OPENCL(clBuildProgram)(program.get(), 1, &id_, options.c_str(), nullptr, nullptr) !=
        CL_SUCCESS) {
      std::vector<char> log(1 << 16);
      OPENCL(clGetProgramBuildInfo)
      (program.get(), id_, CL_PROGRAM_BUILD_LOG, log.size() - 1, log.data(), nullptr);
      throw Failure(say("{} does not build: {}", file, log.data()));
    }
    found = programs_.emplace(file + options, std::move(program)).first;
  }
  Owned<cl_kernel> made{OPENCL(clCreateKernel)(found->second.get(), name, &error),
                        OPENCL(clReleaseKernel)};
  expect_result(error, "clCreateKernel");
  return made;
}

void Device::enqueue(cl_kernel kernel, Extent extent) {
  const std::array<std::size_t, 3> global{extent.width, extent.height, extent.depth};
  // Fixed, since some drivers compile a kernel anew for each size of group.
  const std::array<std::size_t, 3> local{1, 1, 1};
  expect_result(OPENCL(clEnqueueNDRangeKernel)(queue(), kernel, 3, nullptr, global.data(),
                                               local.data(), 0, nullptr, nullptr),
                "clEnqueueNDRangeKernel");
}

}  // namespace interop::cl
