// One host allocation, imported by Vulkan and used by OpenCL. No UUIDs need match, so where
// none does, each case runs on every OpenCL device.
#include "harness/cl_case.h"

namespace interop::cl_host_memory {
namespace {

#if INTEROP_HAS_OPENCL

template <typename Object, typename What>
void on_each_device(Interop& interop, const What& what, bool towards_cl, bool in_kernel) {
  Record reason{Record::Kind::missing, say("no OpenCL platform has a device")};
  bool ran = false;
  for (cl::Device* device : usable_cl_devices(interop.rig())) {
    try {
      ClLink link(interop, *device, ClTransport::host_memory);
      Object object(link, what);
      cross_with_cl(link, object, towards_cl, in_kernel);
      interop.note(
          fmt::format("Ran on {}; {}", device->identify().name, device->identify().driver));
      ran = true;
    } catch (const Skip& skip) {
      reason = skip.record();
    }
  }
  if (!ran) {
    throw Skip(reason);
  }
}

constexpr auto kBuffer = on_each_device<ClBuffer, std::size_t>;
constexpr auto kImage = on_each_device<ClImage, ImageSpec>;

#endif

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "cl_host_memory",
       .summary = "One host allocation is a Vulkan buffer or linear image and an OpenCL one. "
                  "Vulkan uses it while OpenCL has it mapped.",
       .rules = {{"OpenCL 3.0, mapping buffer and image objects",
                  "With CL_MEM_USE_HOST_PTR, a map gives the host's own pointer with the latest "
                  "bits, and an unmap publishes the host's writes."},
                 {"Vulkan, VK_EXT_external_memory_host",
                  "Imported host memory is the memory of the objects that are bound to it."}}});

  for_cl_ways([&](std::string_view words, bool towards_cl, bool in_kernel) {
    for (const std::size_t size : {1, 17, 1001, 4096, 65537}) {
      group.add({Api::cl, "buffer", fmt::format("{}_bytes", size), words}, CL_BODY(kBuffer), size,
                towards_cl, in_kernel);
    }
    for (const Format& format : registry.formats()) {
      if (format.cl_order != 0) {
        const ImageSpec spec{.format = &format, .tiling = Tiling::linear};
        group.add({spec, Api::cl, words}, CL_BODY(kImage), spec, towards_cl, in_kernel);
      }
    }
  });
}

}  // namespace interop::cl_host_memory
