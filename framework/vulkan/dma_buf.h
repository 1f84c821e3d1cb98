// VK_EXT_image_drm_format_modifier and VK_EXT_external_memory_dma_buf.
#pragma once

#include <vector>

#include "vulkan/image.h"

namespace interop::vulkan {

inline constexpr auto kDmaBuf = vk::ExternalMemoryHandleTypeFlagBits::eDmaBufEXT;

// Skips the case without the extensions.
std::vector<vk::DrmFormatModifierPropertiesEXT> list_modifiers(const Device& device,
                                                               vk::Format format);

// Of an image that was created with that modifier.
DmaBufLayout layout_of(const Image& image, std::uint64_t modifier);

// Gives memory to an image that was created for import. The descriptor stays the caller's.
void bind_dma_buf(Image& image, const UniqueFd& fd);

}  // namespace interop::vulkan
