// What OpenCL lists must work at least once, or it could skip its way to a clean run.
#include <algorithm>

#include "checks/alternatives.h"
#include "format/own_formats.h"
#include "harness/cl_case.h"

namespace interop::cl_memory_paths {
namespace {

#if INTEROP_HAS_OPENCL

// The layout is the driver's own, so all bytes are alike, and padding may take the place of some.
void expect_bytes_arrive(Interop& side, cl::Device& device, ClTransport transport,
                         const ImageSpec& spec) {
  ClLink link(side, device, transport, Method::host_wait);
  ClImage image(link, spec);
  for (const std::byte value : {std::byte{0x5A}, std::byte{0xC3}}) {
    Texels texels(spec.format->layout(), spec.extent);
    std::fill_n(texels.data(), texels.bytes().size(), value);
    image.write(vulkan::kUpload, {texels});
    link.to_cl({&image});
    const Texels read = cl::read_image(image.cl(), {});
    link.to_vulkan({&image});
    check(!side.judges_data() ||
              2 * std::ranges::count(read.bytes(), value) > std::ssize(read.bytes()),
          "OpenCL does not find the bytes that Vulkan wrote, in any order");
  }
}

void takes_an_image(Interop& interop, bool dma_buf) {
  cl::Device& device = dma_buf ? cl_device_on_same_gpu(interop) : paired_cl_device(interop);
  const ClTransport transport = dma_buf ? ClTransport::dma_buf : ClTransport::opaque_fd;
  const ClLink advertised(interop, device, transport, Method::host_wait);
  cl::require_image(device, {.format = &rgba8_format()});
  Alternatives alternatives(interop);
  for (const Tiling tiling : {Tiling::linear, dma_buf ? Tiling::modifier : Tiling::optimal}) {
    // Whole tiles, so that no other layout needs more bytes.
    const ImageSpec spec{.format = &rgba8_format(), .tiling = tiling, .extent = {256, 256}};
    alternatives.attempt(fmt::format("{} tiling", name_of(tiling)), [&](Interop& side) {
      expect_bytes_arrive(side, device, transport, spec);
    });
  }
  require(alternatives.any_ran(), "Vulkan exports no image that OpenCL can be told of");
  alternatives.expect_one_worked("OpenCL lists images and this handle type, but shares no image");
}

void handle_types(Interop& interop) {
  const cl::Device& device = cl_device_on_same_gpu(interop);
  const auto expect = [&](std::string_view extension, bool listed) {
    check(listed || !device.has_final(extension), "OpenCL lists {}, but not its handle type",
          extension);
  };
  const auto shares_semaphores = [&](cl_uint type) {
    return device.lists(cl::kDeviceSemaphoreImports, type) ||
           device.lists(cl::kDeviceSemaphoreExports, type);
  };
  expect("cl_khr_external_memory_opaque_fd",
         device.lists(cl::kDeviceMemoryImports, cl::kMemoryOpaqueFd));
  expect("cl_khr_external_memory_dma_buf",
         device.lists(cl::kDeviceMemoryImports, cl::kMemoryDmaBuf));
  expect("cl_khr_external_semaphore_opaque_fd", shares_semaphores(cl::kSemaphoreOpaqueFd));
  expect("cl_khr_external_semaphore_sync_fd", shares_semaphores(cl::kSemaphoreSyncFd));
}

// A device of Vulkan's own driver is one of Vulkan's GPUs. With a wrong UUID all its cases skip.
void device_uuid(Interop& interop) {
  const Identity& vulkan = interop.rig().vulkan_identity();
  bool same_driver = false;
  for (const cl::Device* device : usable_cl_devices(interop.rig())) {
    const Identity own = device->identify();
    if (own.device_uuids.empty() || own.driver_uuid != vulkan.driver_uuid) {
      continue;
    }
    same_driver = true;
    check(find_partner(own, interop.rig().devices().vulkan).has_value(),
          "{} has Vulkan's driver UUID, but no Vulkan device has its device UUID {}", own.name,
          to_string(own.device_uuids.front()));
  }
  require(same_driver, "no OpenCL device has cl_khr_device_uuid with Vulkan's driver UUID");
}

#endif

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "cl_memory",
       .rules = {{"cl_khr_external_memory 1.0",
                  "A device that lists an extension for a handle type takes that type, and if it "
                  "has images, some image of it."}}});

  group.add({Api::cl, "carries_data", "image"}, CL_BODY(takes_an_image), false);
  group.add({Api::cl, "carries_data", "image", "dmabuf"}, CL_BODY(takes_an_image), true);
  group.add({Api::cl, "handle_types"}, CL_BODY(handle_types));
  group.add({Api::cl, "device_uuid"}, CL_BODY(device_uuid));
}

}  // namespace interop::cl_memory_paths
