// OpenCL imports Vulkan's buffers and images.
#include "checks/fd_ownership.h"
#include "checks/leaks.h"
#include "format/own_formats.h"
#include "harness/cl_case.h"
#include "vulkan/queue.h"

namespace interop::cl_memory {
namespace {

enum class Mistake {
  host_pointer,
  copy_host_pointer,
  use_host_pointer,
  allocate_host_pointer,
  list_without_handle,
  two_handles,
  two_handle_types,
  ordinary_object,
  missing_list
};

#if INTEROP_HAS_OPENCL

ClLink link_by(Interop& interop, bool dma_buf) {
  return dma_buf ? ClLink(interop, cl_device_on_same_gpu(interop), ClTransport::dma_buf)
                 : ClLink(interop, paired_cl_device(interop), ClTransport::opaque_fd);
}

void image(Interop& interop, const ImageSpec& spec, bool dma_buf, bool towards_cl, bool in_kernel) {
  if (spec.format->name == rgba8_format().name && towards_cl && !in_kernel) {
    interop.answer_for_premises();
  }
  ClLink link = link_by(interop, dma_buf);
  ClImage object(link, spec);
  cross_with_cl(link, object, towards_cl, in_kernel);
}

void buffer(Interop& interop, std::size_t size, bool dma_buf, bool towards_cl, bool in_kernel) {
  ClLink link = link_by(interop, dma_buf);
  ClBuffer object(link, size);
  cross_with_cl(link, object, towards_cl, in_kernel);
}

void several(Interop& interop, Method method) {
  ClLink link(interop, paired_cl_device(interop), ClTransport::opaque_fd, method);
  ClBuffer first(link, 1001);
  ClImage second(link, {.format = &rgba8_format()});
  ClBuffer third(link, 17);
  const auto for_each = [&](auto action) {
    action(first);
    action(second);
    action(third);
  };
  for_each([](auto& object) { object.fill_in_vulkan(0); });
  link.to_cl({&first, &second, &third});
  for_each([](auto& object) {
    object.expect_in_cl(true);
    object.fill_in_cl(1, true);
  });
  link.to_vulkan({&first, &second, &third});
  for_each([](auto& object) { object.expect_in_vulkan(); });
}

void pairing(Interop& interop) {
  const cl::Device& device = paired_cl_device(interop);
  const Identity identity = device.identify();
  interop.note(fmt::format("Paired with {}; {}", identity.name, identity.driver));
  check(device.info<std::uint8_t>(cl::kDriverUuid).size() == 16,
        "the driver UUID is not 16 bytes long");
  const Identity again = cl::Device(device.platform(), device.id()).identify();
  check(again.device_uuids == identity.device_uuids && again.driver_uuid == identity.driver_uuid,
        "the UUIDs change from one query to the next");
}

void queries(Interop& interop) {
  cl::Device& device = paired_cl_device(interop);
  ClLink link(interop, device, ClTransport::opaque_fd);
  for (const cl_uint type : device.info<cl_uint>(cl::kDeviceAssumesLinear)) {
    check(device.lists(cl::kDeviceMemoryImports, type),
          "the handle type {:#x} is assumed linear, but cannot be imported", type);
  }
  std::array<cl_uint, 32> types{};
  cl::expect_result(OPENCL(clGetPlatformInfo)(device.platform(), cl::kPlatformMemoryImports,
                                              sizeof types, types.data(), nullptr),
                    "asking the platform for its handle types");
  for (const cl_uint type : types) {
    check(type == 0 || device.lists(cl::kDeviceMemoryImports, type),
          "the platform lists the handle type {:#x}, but its device does not", type);
  }
  ClBuffer object(link, 1001);
  std::size_t size = 0;
  cl::expect_result(OPENCL(clGetMemObjectInfo)(object.cl().handle.get(), CL_MEM_SIZE, sizeof size,
                                               &size, nullptr),
                    "asking for CL_MEM_SIZE");
  check(size == 1001, "CL_MEM_SIZE is {}, not 1001", size);
  cl::expect_result(link.transfer(true, {}), "acquiring no objects");
  cl::expect_result(link.transfer(false, {}), "releasing no objects");
}

// Returns the error, and those that may be given for it.
std::pair<cl_int, std::array<cl_int, 2>> provoke(ClLink& link, const UniqueFd& fd,
                                                 Mistake mistake) {
  cl::Device& device = link.device();
  std::array<std::byte, 64> host{};
  cl::Origin origin{cl::import_properties(device, cl::kMemoryOpaqueFd, fd.get())};
  const auto create = [&](cl_mem_flags flags) {
    return cl::Memory(device, host.size(), origin, flags).error;
  };
  switch (mistake) {
    case Mistake::host_pointer:
      origin.host = host.data();
      return {create(CL_MEM_READ_WRITE), {CL_INVALID_HOST_PTR, CL_INVALID_HOST_PTR}};
    case Mistake::copy_host_pointer:
      origin.host = host.data();
      return {create(CL_MEM_COPY_HOST_PTR), {CL_INVALID_VALUE, CL_INVALID_HOST_PTR}};
    case Mistake::use_host_pointer:
      origin.host = host.data();
      return {create(CL_MEM_USE_HOST_PTR), {CL_INVALID_VALUE, CL_INVALID_HOST_PTR}};
    case Mistake::allocate_host_pointer:
      return {create(CL_MEM_ALLOC_HOST_PTR), {CL_INVALID_VALUE, CL_INVALID_VALUE}};
    case Mistake::two_handle_types: {
      // Each is valid by itself, so that only the extension's rule is broken.
      ClLink by_dma_buf(link.interop(), device, ClTransport::dma_buf);
      const ClBuffer other(by_dma_buf, host.size());
      UniqueFd dma_buf = other.export_fd();
      origin.properties.insert(origin.properties.end(),
                               {cl::kMemoryDmaBuf, static_cast<cl_ulong>(dma_buf.get())});
      const cl_int raised = create(0);
      if (raised == CL_SUCCESS) {
        dma_buf.release();
      }
      return {raised, {CL_INVALID_PROPERTY, CL_INVALID_PROPERTY}};
    }
    case Mistake::list_without_handle:
      origin.properties.erase(origin.properties.begin(), origin.properties.begin() + 2);
      return {create(0), {CL_INVALID_PROPERTY, CL_INVALID_PROPERTY}};
    case Mistake::two_handles:
      origin.properties.insert(origin.properties.end(),
                               {cl::kMemoryOpaqueFd, static_cast<cl_ulong>(fd.get())});
      return {create(0), {CL_INVALID_PROPERTY, CL_INVALID_PROPERTY}};
    case Mistake::ordinary_object:
      return {link.transfer(true, {cl::Memory(device, host.size()).handle.get()}),
              {CL_INVALID_MEM_OBJECT, CL_INVALID_MEM_OBJECT}};
    default:
      return {
          device.extension_function<cl::TransferObjects>("clEnqueueAcquireExternalMemObjectsKHR")(
              device.queue(), 1, nullptr, 0, nullptr, nullptr),
          {CL_INVALID_VALUE, CL_INVALID_VALUE}};
  }
}

void error(Interop& interop, Mistake mistake) {
  interop.require_sharing();
  ClLink link(interop, paired_cl_device(interop), ClTransport::opaque_fd);
  ClBuffer object(link, 64);
  UniqueFd fd = object.export_fd();
  const auto [raised, due] = provoke(link, fd, mistake);
  if (raised == CL_SUCCESS) {
    fd.release();
    throw Failure(say("the call succeeded"));
  }
  expect_still_open(fd, "a failed import");
  cl::expect_result(raised, "the call", raised == due[1] ? due[1] : due[0]);
  cross_with_cl(link, object, false, true);
}

void fd_ownership(Interop& interop) {
  interop.require_sharing();
  ClLink link(interop, paired_cl_device(interop), ClTransport::opaque_fd);
  ClBuffer object(link, 64);
  object.fill_in_vulkan(0);
  interop.vulkan().queue().finish();
  std::optional<cl::Memory> second;
  expect_taken_and_closed_once(
      interop, object.export_fd(),
      [&](UniqueFd fd) {
        cl::expect_result(second
                              .emplace(link.device(), 64,
                                       cl::Origin{cl::import_properties(
                                           link.device(), cl::kMemoryOpaqueFd, fd.get())})
                              .error,
                          "a second import");
        fd.release();
      },
      [&] { second.reset(); });
  object.expect_in_vulkan();
}

void no_leak(Interop& interop) {
  ClLink link(interop, paired_cl_device(interop), ClTransport::opaque_fd);
  expect_no_leak([&](unsigned /*round*/) {
    ClBuffer object(link, 65536);
    cross_with_cl(link, object, false, false);
  });
}

#endif

void add_format_cases(Group& group, const Format& format) {
  constexpr std::array<std::tuple<std::string_view, Shape, unsigned>, 3> kShapes{
      {{"2d", Shape::d2, 1}, {"2d_array", Shape::d2_array, 3}, {"3d", Shape::d3, 3}}};
  for_cl_ways([&](std::string_view words, bool towards_cl, bool in_kernel) {
    for (const Tiling tiling : kTilings) {
      for (const auto& [word, shape, depth] : kShapes) {
        const ImageSpec spec{
            .format = &format, .tiling = tiling, .shape = shape, .extent = {37, 21, depth}};
        group.add({spec, Api::cl, word, words}, CL_BODY(image), spec, false, towards_cl, in_kernel);
      }
    }
    // OpenCL cannot be told a modifier, so a dma-buf holds a linear image.
    // Some Vulkan drivers export one only with linear tiling, and others only with that modifier.
    for (const Tiling tiling : {Tiling::linear, Tiling::modifier}) {
      const ImageSpec spec{.format = &format, .tiling = tiling};
      group.add({spec, Api::cl, "dmabuf", words}, CL_BODY(image), spec, true, towards_cl,
                in_kernel);
    }
  });
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "cl_memory",
       .summary = "OpenCL imports Vulkan's buffers, and its 2D, array and 3D images of every "
                  "format that OpenCL can name. "
                  "Kernels and enqueued copies write and read, with an acquire and a release at "
                  "each handover. Queries and errors.",
       .rules = {
           {"cl_khr_external_memory 1.0",
            "An object that is created from a handle uses that memory, between its acquire "
            "and its release."},
           {"cl_khr_external_memory 1.0",
            "A host pointer, two handles, or a device list without a handle is refused, as "
            "is acquiring an ordinary object."},
           {"cl_khr_external_memory_opaque_fd 1.0",
            "A successful import makes the descriptor OpenCL's."},
           {"cl_khr_device_uuid",
            "A device has 16-byte device and driver UUIDs, and the device's never changes."}}});

  for (const Format& format : registry.formats()) {
    if (format.cl_order != 0) {
      add_format_cases(group, format);
    }
  }
  for_cl_ways([&](std::string_view words, bool towards_cl, bool in_kernel) {
    for (const std::size_t size : {1, 1001, 65536}) {
      group.add({Api::cl, "buffer", fmt::format("{}_bytes", size), words}, CL_BODY(buffer), size,
                false, towards_cl, in_kernel);
    }
    group.add({Api::cl, "buffer", "dmabuf", words}, CL_BODY(buffer), std::size_t{1001}, true,
              towards_cl, in_kernel);
  });
  group.add({Api::cl, "several", "host_wait"}, CL_BODY(several), Method::host_wait);
  group.add({Api::cl, "several", "semaphore"}, CL_BODY(several), Method::semaphore);
  group.add({Api::cl, "pairing"}, CL_BODY(pairing));
  group.add({Api::cl, "queries"}, CL_BODY(queries));
  group.add({Api::cl, "fd_ownership"}, CL_BODY(fd_ownership));
  group.add({Api::cl, "no_leak"}, CL_BODY(no_leak));
  for (const auto& [word, mistake] : {std::pair{"host_pointer", Mistake::host_pointer},
                                      {"copy_host_pointer", Mistake::copy_host_pointer},
                                      {"use_host_pointer", Mistake::use_host_pointer},
                                      {"allocate_host_pointer", Mistake::allocate_host_pointer},
                                      {"list_without_handle", Mistake::list_without_handle},
                                      {"two_handles", Mistake::two_handles},
                                      {"two_handle_types", Mistake::two_handle_types},
                                      {"ordinary_object", Mistake::ordinary_object},
                                      {"missing_list", Mistake::missing_list}}) {
    group.add({Api::cl, "error", word}, CL_BODY(error), mistake);
  }
}

}  // namespace interop::cl_memory
