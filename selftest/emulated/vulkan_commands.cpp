// Which shared objects each command buffer uses, releases and acquires.
#include <vector>

#include "vulkan_layer.h"

namespace emulated::vulkan {
namespace {

using Effect = std::function<void()>;

struct Recording {
  std::map<VkCommandBuffer, std::vector<Effect>> effects;
  // What a view, a framebuffer or a descriptor set refers to, by handle.
  std::map<const void*, std::vector<const void*>> parts;
};

bool is_other_api(std::uint32_t family) {
  return family == VK_QUEUE_FAMILY_EXTERNAL || family == VK_QUEUE_FAMILY_FOREIGN_EXT;
}

void hold(Resident& resident) {
  if (insist(resident.holder != Holder::other_api, "missing-acquire",
             "Vulkan uses an object that it has not acquired")) {
    resident.holder = Holder::vulkan;
  }
  if (lenient()) {  // no release need follow
    ++resident.version;
  }
}

void acquire(Resident& resident, VkImageLayout left) {
  insist(resident.holder != Holder::vulkan, "missing-release",
         "Vulkan acquires an object that it never released");
  const bool finished =
      insist(resident.unfinished == 0, "missing-wait",
             "Vulkan acquires an object before the other API has finished with it");
  insist(!finished || left == VK_IMAGE_LAYOUT_UNDEFINED || left == resident.layout, "wrong-layout",
         "Vulkan acquires from layout {}, but the image was left in {}", static_cast<int>(left),
         static_cast<int>(resident.layout));
  resident.holder = Holder::vulkan;
}

template <typename Change>
void record(VkCommandBuffer commands, const void* handle, Change change) {
  if (const auto tenancy = tenancy_of(handle)) {
    the<Recording>().effects[commands].emplace_back([=] { change(*tenancy->resident); });
  }
}

void record_barrier(VkCommandBuffer commands, const void* handle, std::uint32_t from,
                    std::uint32_t to, VkImageLayout old_layout, VkImageLayout new_layout) {
  record(commands, handle, [=](Resident& resident) {
    const bool discards = resident.is_image() && old_layout == VK_IMAGE_LAYOUT_UNDEFINED &&
                          resident.holder == Holder::other_api;
    is_other_api(from) || discards ? acquire(resident, old_layout) : hold(resident);
    resident.layout = new_layout;
    if (is_other_api(to)) {
      resident.holder = Holder::other_api;
      ++resident.releases;
      ++resident.version;
    }
  });
}

// NOLINTNEXTLINE(misc-no-recursion): from a framebuffer or a set to its views, and on to images
void record_use(VkCommandBuffer commands, const void* handle) {
  const auto held = lock();
  record(commands, handle, hold);
  if (const auto found = the<Recording>().parts.find(handle);
      found != the<Recording>().parts.end()) {
    for (const void* part : found->second) {
      record_use(commands, part);
    }
  }
}

VkResult begin(VkCommandBuffer commands, const VkCommandBufferBeginInfo* info) {
  const auto held = lock();
  the<Recording>().effects.erase(commands);
  return NEXT(vkBeginCommandBuffer)(commands, info);
}

void barrier(VkCommandBuffer commands, VkPipelineStageFlags before, VkPipelineStageFlags after,
             VkDependencyFlags flags, std::uint32_t memory_count, const VkMemoryBarrier* memory,
             std::uint32_t buffer_count, const VkBufferMemoryBarrier* buffers,
             std::uint32_t image_count, const VkImageMemoryBarrier* images) {
  const auto held = lock();
  for (const auto& each : std::span(buffers, buffer_count)) {
    record_barrier(commands, each.buffer, each.srcQueueFamilyIndex, each.dstQueueFamilyIndex, {},
                   {});
  }
  for (const auto& each : std::span(images, image_count)) {
    record_barrier(commands, each.image, each.srcQueueFamilyIndex, each.dstQueueFamilyIndex,
                   each.oldLayout, each.newLayout);
  }
  NEXT(vkCmdPipelineBarrier)
  (commands, before, after, flags, memory_count, memory, buffer_count, buffers, image_count,
   images);
}

VkResult create_view(VkDevice device, const VkImageViewCreateInfo* info,
                     const VkAllocationCallbacks* allocator, VkImageView* view) {
  const auto held = lock();
  const VkResult result = NEXT(vkCreateImageView)(device, info, allocator, view);
  the<Recording>().parts[*view] = {info->image};
  return result;
}

VkResult create_framebuffer(VkDevice device, const VkFramebufferCreateInfo* info,
                            const VkAllocationCallbacks* allocator, VkFramebuffer* framebuffer) {
  const auto held = lock();
  const VkResult result = NEXT(vkCreateFramebuffer)(device, info, allocator, framebuffer);
  the<Recording>().parts[*framebuffer].assign(info->pAttachments,
                                              info->pAttachments + info->attachmentCount);
  return result;
}

void forget(const void* handle) {
  const auto held = lock();
  the<Recording>().parts.erase(handle);
}

void update_sets(VkDevice device, std::uint32_t count, const VkWriteDescriptorSet* writes,
                 std::uint32_t copy_count, const VkCopyDescriptorSet* copies) {
  const auto held = lock();
  for (const auto& write : std::span(writes, count)) {
    const bool buffer = write.descriptorType >= VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER &&
                        write.descriptorType <= VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
    const bool image = write.descriptorType >= VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER &&
                       write.descriptorType <= VK_DESCRIPTOR_TYPE_STORAGE_IMAGE;
    if (buffer || image) {
      the<Recording>().parts[write.dstSet].push_back(
          buffer ? static_cast<const void*>(write.pBufferInfo->buffer)
                 : write.pImageInfo->imageView);
    }
  }
  NEXT(vkUpdateDescriptorSets)(device, count, writes, copy_count, copies);
}

void bind_sets(VkCommandBuffer commands, VkPipelineBindPoint point, VkPipelineLayout layout,
               std::uint32_t first, std::uint32_t count, const VkDescriptorSet* sets,
               std::uint32_t offset_count, const std::uint32_t* offsets) {
  for (VkDescriptorSet set : std::span(sets, count)) {
    record_use(commands, set);
    if (!lenient()) {
      forget(set);  // sets die with their pool, unseen, and the suite binds each once
    }
  }
  NEXT(vkCmdBindDescriptorSets)(commands, point, layout, first, count, sets, offset_count, offsets);
}

void begin_pass(VkCommandBuffer commands, const VkRenderPassBeginInfo* info,
                VkSubpassContents contents) {
  record_use(commands, info->framebuffer);
  NEXT(vkCmdBeginRenderPass)(commands, info, contents);
}

template <typename Argument>
void record_if_object(VkCommandBuffer commands, Argument argument) {
  if constexpr (std::is_same_v<Argument, VkImage> || std::is_same_v<Argument, VkBuffer>) {
    record_use(commands, argument);
  }
}

}  // namespace

std::function<void()> effects_of(VkCommandBuffer commands) {
  // The suite submits a command buffer once, so its list can go with the submission.
  auto& recorded = the<Recording>().effects[commands];
  return [effects = lenient() ? recorded : std::exchange(recorded, {})] {
    for (const Effect& effect : effects) {
      effect();
    }
  };
}

#define USES_ITS_ARGUMENTS(name)                                      \
  VULKAN_HOOK(name, [](VkCommandBuffer commands, auto... arguments) { \
    (record_if_object(commands, arguments), ...);                     \
    NEXT(name)(commands, arguments...);                               \
  })
#define FORGETS_ITS_OBJECT(name)                                                               \
  VULKAN_HOOK(name, [](VkDevice device, auto handle, const VkAllocationCallbacks* allocator) { \
    forget(handle);                                                                            \
    NEXT(name)(device, handle, allocator);                                                     \
  })

std::span<const Hook> command_hooks() {
  static const std::array kHooks{VULKAN_HOOK(vkBeginCommandBuffer, begin),
                                 VULKAN_HOOK(vkCmdPipelineBarrier, barrier),
                                 VULKAN_HOOK(vkCreateImageView, create_view),
                                 VULKAN_HOOK(vkCreateFramebuffer, create_framebuffer),
                                 VULKAN_HOOK(vkUpdateDescriptorSets, update_sets),
                                 VULKAN_HOOK(vkCmdBindDescriptorSets, bind_sets),
                                 VULKAN_HOOK(vkCmdBeginRenderPass, begin_pass),
                                 FORGETS_ITS_OBJECT(vkDestroyImageView),
                                 FORGETS_ITS_OBJECT(vkDestroyFramebuffer),
                                 USES_ITS_ARGUMENTS(vkCmdCopyBuffer),
                                 USES_ITS_ARGUMENTS(vkCmdCopyImage),
                                 USES_ITS_ARGUMENTS(vkCmdBlitImage),
                                 USES_ITS_ARGUMENTS(vkCmdResolveImage),
                                 USES_ITS_ARGUMENTS(vkCmdFillBuffer),
                                 USES_ITS_ARGUMENTS(vkCmdUpdateBuffer),
                                 USES_ITS_ARGUMENTS(vkCmdCopyBufferToImage),
                                 USES_ITS_ARGUMENTS(vkCmdCopyImageToBuffer),
                                 USES_ITS_ARGUMENTS(vkCmdClearColorImage),
                                 USES_ITS_ARGUMENTS(vkCmdClearDepthStencilImage)};
  return kHooks;
}

}  // namespace emulated::vulkan
