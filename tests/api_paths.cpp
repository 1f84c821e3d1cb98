// What a driver lists must work at least once, or it could skip its way to a clean run.
#include "checks/alternatives.h"
#include "checks/directions.h"
#include "format/own_formats.h"
#include "harness/registry.h"
#include "vulkan/semaphore.h"

namespace interop::api_paths {
namespace {

bool vulkan_exports(Interop& interop, const ImageSpec& spec) {
  try {
    const vulkan::Image image(interop.vulkan(), spec, {.sharing = opaque_sharing(interop)});
    return true;
  } catch (const Skip&) {
    return false;
  }
}

void memory_carries_data(Interop& interop) {
  opaque_sharing(interop);
  Alternatives alternatives(interop);
  bool has_images = false;
  for (const Tiling tiling : kTilings) {
    const ImageSpec spec{.format = &rgba8_format(), .tiling = tiling, .extent = {256, 64}};
    has_images = has_images || vulkan_exports(interop, spec);
    alternatives.attempt(fmt::format("{} RGBA8", name_of(tiling)), [&](Interop& side) {
      SharedImage image(side, spec);
      round_trip(image);
    });
  }
  // A buffer is no excuse for images that Vulkan offers.
  if (!has_images) {
    alternatives.attempt("a buffer", [](Interop& side) {
      SharedBuffer buffer(side, 4096);
      round_trip(buffer);
    });
  }
  alternatives.expect_one_worked(has_images
                                     ? "GL and Vulkan list opaque-fd memory, but share no image"
                                     : "GL and Vulkan list opaque-fd memory, but share nothing");
}

// The groups semaphore and fence use each handle type that is offered, and fail if it is refused.
void semaphores_have_a_handle_type(Interop& interop) {
  const vulkan::Device& device = interop.vulkan();
  device.require(VK_KHR_EXTERNAL_SEMAPHORE_FD_EXTENSION_NAME);
  check(vulkan::semaphore_features(device, vulkan::SemaphoreHandle::eOpaqueFd) ||
            vulkan::semaphore_features(device, vulkan::SemaphoreHandle::eSyncFd),
        "Vulkan lists {}, but shares semaphores by no kind of descriptor",
        VK_KHR_EXTERNAL_SEMAPHORE_FD_EXTENSION_NAME);
}

void fences_have_a_handle_type(Interop& interop) {
  using Handle = vk::ExternalFenceHandleTypeFlagBits;
  const vulkan::Device& device = interop.vulkan();
  device.require(VK_KHR_EXTERNAL_FENCE_FD_EXTENSION_NAME);
  const auto features = [&](Handle handle) {
    return device.physical()
        .getExternalFenceProperties({.handleType = handle})
        .externalFenceFeatures;
  };
  check(features(Handle::eOpaqueFd) || features(Handle::eSyncFd),
        "Vulkan lists {}, but shares fences by no kind of descriptor",
        VK_KHR_EXTERNAL_FENCE_FD_EXTENSION_NAME);
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "api",
       .rules = {{"EXT_external_objects_fd",
                  "Devices with the same UUIDs that list opaque-fd memory share some of it."},
                 {"Vulkan, VK_KHR_external_semaphore_fd and VK_KHR_external_fence_fd",
                  "A device that lists the extension has one of its handle types."}}});

  for (const Api api : kGlApis) {
    group.add({api, "carries_data", "memory_fd"}, memory_carries_data);
  }
  group.add({"vulkan", "handle_types", "semaphore_fd"}, semaphores_have_a_handle_type);
  group.add({"vulkan", "handle_types", "fence_fd"}, fences_have_a_handle_type);
}

}  // namespace interop::api_paths
