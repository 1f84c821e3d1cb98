// What we use of VK_EXT_host_image_copy, which headers before 1.3.258 lack. These declarations
// serve with every version, so that there is one code path.
#pragma once

#include "vulkan/api.h"

namespace interop::vulkan::host_copy {

inline constexpr const char* kExtension = "VK_EXT_host_image_copy";
inline constexpr std::uint32_t kFirstVersion = VK_MAKE_API_VERSION(0, 1, 3, 258);
inline constexpr vk::ImageUsageFlags kUsage{0x400000U};
inline constexpr vk::FormatFeatureFlags2 kFormatFeature{0x400000000000ULL};

constexpr vk::StructureType structure_type(int index) {
  return static_cast<vk::StructureType>(1'000'270'000 + index);
}

// VkPhysicalDeviceHostImageCopyFeaturesEXT.
struct Features {
  vk::StructureType type = structure_type(0);
  void* next = nullptr;
  vk::Bool32 host_image_copy = VK_FALSE;
};

// VkMemoryToImageCopyEXT and VkImageToMemoryCopyEXT, which differ only in their type.
struct Box {
  vk::StructureType type{};
  const void* next = nullptr;
  const void* host = nullptr;
  std::uint32_t row_length = 0;
  std::uint32_t image_height = 0;
  vk::ImageSubresourceLayers subresource{};
  vk::Offset3D offset{};
  vk::Extent3D extent{};
};

// VkCopyMemoryToImageInfoEXT and VkCopyImageToMemoryInfoEXT, likewise.
struct Info {
  vk::StructureType type{};
  const void* next = nullptr;
  VkFlags flags = 0;
  vk::Image image{};
  vk::ImageLayout layout{};
  std::uint32_t box_count = 1;
  const Box* boxes = nullptr;
};

using Function = VkResult(VKAPI_PTR*)(VkDevice, const Info*);

struct Command {
  const char* name;
  vk::StructureType info_type;
  vk::StructureType box_type;
};

inline constexpr Command kToImage{"vkCopyMemoryToImageEXT", structure_type(5), structure_type(2)};
inline constexpr Command kToMemory{"vkCopyImageToMemoryEXT", structure_type(4), structure_type(3)};

}  // namespace interop::vulkan::host_copy
