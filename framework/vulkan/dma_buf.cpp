#include "vulkan/dma_buf.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "base/errors.h"

namespace interop::vulkan {

std::vector<vk::DrmFormatModifierPropertiesEXT> list_modifiers(const Device& device,
                                                               vk::Format format) {
  device.require(VK_EXT_EXTERNAL_MEMORY_DMA_BUF_EXTENSION_NAME);
  device.require(VK_EXT_IMAGE_DRM_FORMAT_MODIFIER_EXTENSION_NAME);
  device.require(VK_EXT_QUEUE_FAMILY_FOREIGN_EXTENSION_NAME);
  vk::DrmFormatModifierPropertiesListEXT list;
  const auto query = [&] {
    vk::FormatProperties2 properties{.pNext = &list};
    (*device.physical())
        .getFormatProperties2(format, &properties, *device.physical().getDispatcher());
  };
  if (!device.knows(format)) {
    return {};
  }
  query();
  std::vector<vk::DrmFormatModifierPropertiesEXT> modifiers(list.drmFormatModifierCount);
  list.pDrmFormatModifierProperties = modifiers.data();
  query();
  return modifiers;
}

DmaBufLayout layout_of(const Image& image, const std::vector<std::uint64_t>& offered) {
  const std::uint64_t chosen = image.raii().getDrmFormatModifierPropertiesEXT().drmFormatModifier;
  check(std::ranges::count(offered, chosen) != 0,
        "Vulkan was offered the modifiers {:#x}, and chose {:#x}", fmt::join(offered, ", "),
        chosen);
  const auto modifiers = list_modifiers(image.device(), image.format());
  const auto listed =
      std::ranges::find(modifiers, chosen, &vk::DrmFormatModifierPropertiesEXT::drmFormatModifier);
  DmaBufLayout layout{.modifier = chosen, .plane_count = listed->drmFormatModifierPlaneCount};
  for (unsigned i = 0; i < layout.plane_count; ++i) {
    const vk::SubresourceLayout plane = image.raii().getSubresourceLayout(
        {vk::ImageAspectFlags(VK_IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT << i)});
    layout.planes.at(i) = {plane.offset, plane.rowPitch};
  }
  return layout;
}

void bind_dma_buf(Image& image, const UniqueFd& fd) try {
  const Device& device = image.device();
  Needs needs = image.needs();
  needs.type_bits &= device.handle().getMemoryFdPropertiesKHR(kDmaBuf, fd.get()).memoryTypeBits;
  needs.dedicated_preferred = true;
  const off_t available = lseek(fd.get(), 0, SEEK_END);
  lseek(fd.get(), 0, SEEK_SET);
  if (available >= 0 && needs.size > static_cast<vk::DeviceSize>(available)) {
    throw Refusal(
        "Vulkan", "too few bytes",
        say("Vulkan needs {} bytes for the image, and the dma-buf has {}", needs.size, available));
  }
  if (needs.type_bits == 0) {
    throw Refusal("Vulkan", "no memory type",
                  say("Vulkan has no memory type for both the image and the dma-buf"));
  }
  UniqueFd copy = fd.duplicate();
  const vk::ImportMemoryFdInfoKHR imported{.handleType = kDmaBuf, .fd = copy.get()};
  auto memory = std::make_shared<Memory>(device, memory_for(device, needs, {}), &imported);
  copy.release();
  image.bind(std::move(memory));
} catch (const vk::InvalidExternalHandleError& error) {
  throw Refusal("Vulkan", error.code().message(),
                say("Vulkan refused the dma-buf: {}", error.what()));
}

}  // namespace interop::vulkan
