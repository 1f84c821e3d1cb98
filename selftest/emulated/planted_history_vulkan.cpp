// Planted faults in what Vulkan does with an object that it has acquired from another API.
#include <algorithm>

#include "planted_history.h"
#include "vulkan_layer.h"

namespace emulated::vulkan::history {
namespace {

// From an acquire to the release, in the order in which the commands are recorded.
struct Tenure {
  bool copied_to = false;
  VkDeviceSize fill_start = 0;
  VkDeviceSize fill_end = 0;
};

using Tenures = std::map<const void*, Tenure>;

Tenure* tenure_of(const void* handle) {
  return the<Tenures>().contains(handle) ? &the<Tenures>().at(handle) : nullptr;
}

template <typename Barrier>
void follow_ownership(const void* handle, const Barrier& barrier) {
  const auto outside = [](std::uint32_t family) {
    return family == VK_QUEUE_FAMILY_EXTERNAL || family == VK_QUEUE_FAMILY_FOREIGN_EXT;
  };
  if (outside(barrier.dstQueueFamilyIndex)) {
    the<Tenures>().erase(handle);
  } else if (outside(barrier.srcQueueFamilyIndex) && tenancy_of(handle)) {
    the<Tenures>()[handle] = {};
  }
}

template <typename Buffers, typename Images>
void follow_barriers(Buffers buffers, Images images) {
  const auto held = lock();
  for (const auto& each : buffers) {
    follow_ownership(each.buffer, each);
  }
  for (const auto& each : images) {
    follow_ownership(each.image, each);
  }
}

void follow_barrier(VkCommandBuffer commands, VkPipelineStageFlags before,
                    VkPipelineStageFlags after, VkDependencyFlags flags, std::uint32_t memory_count,
                    const VkMemoryBarrier* memory, std::uint32_t buffer_count,
                    const VkBufferMemoryBarrier* buffers, std::uint32_t image_count,
                    const VkImageMemoryBarrier* images) {
  follow_barriers(std::span(buffers, buffer_count), std::span(images, image_count));
  SOUND(vkCmdPipelineBarrier)
  (commands, before, after, flags, memory_count, memory, buffer_count, buffers, image_count,
   images);
}

void follow_barrier2(VkCommandBuffer commands, const VkDependencyInfo* info) {
  follow_barriers(std::span(info->pBufferMemoryBarriers, info->bufferMemoryBarrierCount),
                  std::span(info->pImageMemoryBarriers, info->imageMemoryBarrierCount));
  SOUND(vkCmdPipelineBarrier2)(commands, info);
}

void end_tenure(const void* handle) {
  const auto held = lock();
  the<Tenures>().erase(handle);
}

void destroy_held_image(VkDevice device, VkImage image, const VkAllocationCallbacks* allocator) {
  end_tenure(image);
  SOUND(vkDestroyImage)(device, image, allocator);
}

void destroy_held_buffer(VkDevice device, VkBuffer buffer, const VkAllocationCallbacks* allocator) {
  end_tenure(buffer);
  SOUND(vkDestroyBuffer)(device, buffer, allocator);
}

std::vector<Hook> with_tenures(std::vector<Hook> hooks) {
  hooks.insert(hooks.end(), {VULKAN_HOOK(vkCmdPipelineBarrier, follow_barrier),
                             VULKAN_HOOK(vkCmdPipelineBarrier2, follow_barrier2),
                             VULKAN_HOOK(vkDestroyImage, destroy_held_image),
                             VULKAN_HOOK(vkDestroyBuffer, destroy_held_buffer)});
  return hooks;
}

void reset_before_copy(VkCommandBuffer commands, VkImage image, VkImageLayout layout,
                       const VkImageSubresourceLayers& part, VkExtent3D extent) {
  const auto held = lock();
  Tenure* tenure = tenure_of(image);
  if (tenure == nullptr || std::exchange(tenure->copied_to, true)) {
    return;
  }
  const VkImageCreateInfo& info = tenancy_of(image)->resident->image;
  const bool partial = extent.width < (info.extent.width >> part.mipLevel) ||
                       extent.height < (info.extent.height >> part.mipLevel);
  // The formats from D16 on are depth, compressed or planar, and take no colour clear.
  if (partial && info.format < VK_FORMAT_D16_UNORM && planted::strike()) {
    const VkClearColorValue zero{};
    const VkImageSubresourceRange range{part.aspectMask, part.mipLevel, 1, part.baseArrayLayer,
                                        part.layerCount};
    NEXT(vkCmdClearColorImage)(commands, image, layout, &zero, 1, &range);
  }
}

void reset_and_upload(VkCommandBuffer commands, VkBuffer from, VkImage to, VkImageLayout layout,
                      std::uint32_t count, const VkBufferImageCopy* regions) {
  reset_before_copy(commands, to, layout, regions->imageSubresource, regions->imageExtent);
  SOUND(vkCmdCopyBufferToImage)(commands, from, to, layout, count, regions);
}

void reset_and_copy(VkCommandBuffer commands, VkImage from, VkImageLayout from_layout, VkImage to,
                    VkImageLayout layout, std::uint32_t count, const VkImageCopy* regions) {
  reset_before_copy(commands, to, layout, regions->dstSubresource, regions->extent);
  SOUND(vkCmdCopyImage)(commands, from, from_layout, to, layout, count, regions);
}

void clear_both_aspects(VkCommandBuffer commands, VkImage image, VkImageLayout layout,
                        const VkClearDepthStencilValue* value, std::uint32_t count,
                        const VkImageSubresourceRange* ranges) {
  constexpr VkImageAspectFlags kBoth = VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
  const auto held = lock();
  const VkFormat format =
      tenure_of(image) != nullptr ? tenancy_of(image)->resident->image.format : VK_FORMAT_UNDEFINED;
  std::vector widened(ranges, ranges + count);
  for (VkImageSubresourceRange& range : widened) {
    if (format >= VK_FORMAT_D16_UNORM_S8_UINT && range.aspectMask != kBoth && planted::strike()) {
      range.aspectMask = kBoth;
    }
  }
  SOUND(vkCmdClearDepthStencilImage)(commands, image, layout, value, count, widened.data());
}

void fill_late(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
               std::uint32_t value) {
  const auto held = lock();
  if (Tenure* tenure = tenure_of(buffer)) {
    tenure->fill_start = offset;
    tenure->fill_end = size == VK_WHOLE_SIZE ? size : offset + size;
  }
  SOUND(vkCmdFillBuffer)(commands, buffer, offset, size, value);
}

bool under_fill(VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size) {
  const auto held = lock();
  const Tenure* tenure = tenure_of(buffer);
  return tenure != nullptr && offset >= tenure->fill_start && offset + size <= tenure->fill_end &&
         planted::strike();
}

void update_under_fill(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset,
                       VkDeviceSize size, const void* data) {
  if (!under_fill(buffer, offset, size)) {
    SOUND(vkCmdUpdateBuffer)(commands, buffer, offset, size, data);
  }
}

void copy_under_fill(VkCommandBuffer commands, VkBuffer from, VkBuffer to, std::uint32_t count,
                     const VkBufferCopy* regions) {
  for (const VkBufferCopy& region : std::span(regions, count)) {
    if (!under_fill(to, region.dstOffset, region.size)) {
      SOUND(vkCmdCopyBuffer)(commands, from, to, 1, &region);
    }
  }
}

}  // namespace

std::vector<planted::Fault> acquire_faults() {
  return {
      {"vk-partial-copy-resets-image",
       with_tenures({VULKAN_HOOK(vkCmdCopyBufferToImage, reset_and_upload),
                     VULKAN_HOOK(vkCmdCopyImage, reset_and_copy)})},
      {"vk-clear-takes-both-aspects",
       with_tenures({VULKAN_HOOK(vkCmdClearDepthStencilImage, clear_both_aspects)})},
      {"vk-fill-overtakes-update", with_tenures({VULKAN_HOOK(vkCmdFillBuffer, fill_late),
                                                 VULKAN_HOOK(vkCmdUpdateBuffer, update_under_fill),
                                                 VULKAN_HOOK(vkCmdCopyBuffer, copy_under_fill)})}};
}

}  // namespace emulated::vulkan::history
