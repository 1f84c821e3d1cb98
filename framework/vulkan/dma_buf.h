// VK_EXT_image_drm_format_modifier and VK_EXT_external_memory_dma_buf.
#pragma once

#include <vector>

#include "vulkan/image.h"

namespace interop::vulkan {

inline constexpr auto kDmaBuf = vk::ExternalMemoryHandleTypeFlagBits::eDmaBufEXT;

// Skips the case without the extensions.
std::vector<vk::DrmFormatModifierPropertiesEXT> list_modifiers(const Device& device,
                                                               vk::Format format);

// Of an image that was created with these modifiers to choose from.
DmaBufLayout layout_of(const Image& image, const std::vector<std::uint64_t>& offered);

// Gives memory to an image that was created for import. The descriptor stays the caller's.
// Throws Refusal if Vulkan cannot use the dma-buf.
void bind_dma_buf(Image& image, const UniqueFd& fd);

}  // namespace interop::vulkan
