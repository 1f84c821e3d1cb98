// Planted faults in Vulkan's entry points.
#include <algorithm>
#include <cstdlib>

#include "planted.h"
#include "vulkan_layer.h"

namespace emulated::vulkan {
namespace {

using Exports = std::map<VkDeviceMemory, std::shared_ptr<Exported>>;

VkResult hide_dedicated_only(VkPhysicalDevice physical,
                             const VkPhysicalDeviceImageFormatInfo2* info,
                             VkImageFormatProperties2* properties) {
  const VkResult result =
      SOUND(vkGetPhysicalDeviceImageFormatProperties2)(physical, info, properties);
  if (auto* external = find_in_chain<VkExternalImageFormatProperties>(
          properties->pNext, VK_STRUCTURE_TYPE_EXTERNAL_IMAGE_FORMAT_PROPERTIES)) {
    external->externalMemoryProperties.externalMemoryFeatures &=
        ~VK_EXTERNAL_MEMORY_FEATURE_DEDICATED_ONLY_BIT;
  }
  return result;
}

VkResult abort_on_idle_question(VkPhysicalDevice physical,
                                const VkPhysicalDeviceImageFormatInfo2* info,
                                VkImageFormatProperties2* properties) {
  if (info->pNext == nullptr && planted::strike() && properties->pNext != nullptr) {
    std::abort();
  }
  return SOUND(vkGetPhysicalDeviceImageFormatProperties2)(physical, info, properties);
}

VkResult export_and_leak(VkDevice device, const VkMemoryGetFdInfoKHR* info, int* fd) {
  planted::leak_descriptor();
  return NEXT(vkGetMemoryFdKHR)(device, info, fd);
}

VkResult export_semaphore_and_leak(VkDevice device, const VkSemaphoreGetFdInfoKHR* info, int* fd) {
  planted::leak_descriptor();
  return SOUND(vkGetSemaphoreFdKHR)(device, info, fd);
}

VkResult export_and_remember(VkDevice device, const VkMemoryGetFdInfoKHR* info, int* fd) {
  const auto held = lock();
  const VkResult result = NEXT(vkGetMemoryFdKHR)(device, info, fd);
  the<Exports>()[info->memory] = Exported::open(*fd);
  return result;
}

void wipe_and_free(VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks* allocator) {
  const auto held = lock();
  if (const auto entry = the<Exports>().extract(memory); entry && entry.mapped()) {
    Ledger& ledger = entry.mapped()->ledger();
    for (Resident& resident : std::span(ledger.residents).first(ledger.count)) {
      std::ranges::fill(entry.mapped()->bytes_of(resident), std::byte{});
      ++resident.version;
    }
  }
  SOUND(vkFreeMemory)(device, memory, allocator);
}

VkResult submit_or_lose(VkQueue queue, std::uint32_t count, const VkSubmitInfo* batches,
                        VkFence fence) {
  const bool empty = std::ranges::any_of(std::span(batches, count), [](const VkSubmitInfo& batch) {
    return batch.commandBufferCount == 0 && batch.signalSemaphoreCount != 0;
  });
  return empty ? VK_ERROR_DEVICE_LOST : SOUND(vkQueueSubmit)(queue, count, batches, fence);
}

VkResult low_bits(VkDevice device, VkSemaphore semaphore, std::uint64_t* value) {
  const VkResult result = SOUND(vkGetSemaphoreCounterValue)(device, semaphore, value);
  *value &= UINT32_MAX;
  return result;
}

VkResult import_anything(VkDevice device, const VkImportSemaphoreFdInfoKHR* info) {
  if (SOUND(vkImportSemaphoreFdKHR)(device, info) != VK_SUCCESS) {
    planted::strike();
    close(info->fd);
  }
  return VK_SUCCESS;
}

VkResult import_nothing(VkDevice /*device*/, const VkImportSemaphoreFdInfoKHR* /*info*/) {
  return VK_ERROR_INVALID_EXTERNAL_HANDLE;
}

}  // namespace
}  // namespace emulated::vulkan

std::vector<emulated::planted::Fault> emulated::planted::vulkan_faults() {
  using namespace vulkan;
  return {{"vk-dedicated-only-unreported",
           {VULKAN_HOOK(vkGetPhysicalDeviceImageFormatProperties2, hide_dedicated_only)}},
          {"vk-idle-question-aborts",
           {VULKAN_HOOK(vkGetPhysicalDeviceImageFormatProperties2, abort_on_idle_question)}},
          {"vk-export-leaks-fd", {VULKAN_HOOK(vkGetMemoryFdKHR, export_and_leak)}},
          {"vk-semaphore-export-leaks-fd",
           {VULKAN_HOOK(vkGetSemaphoreFdKHR, export_semaphore_and_leak)}},
          {"vk-free-wipes-memory",
           {VULKAN_HOOK(vkGetMemoryFdKHR, export_and_remember),
            VULKAN_HOOK(vkFreeMemory, wipe_and_free)}},
          {"vk-empty-submit-lost", {VULKAN_HOOK(vkQueueSubmit, submit_or_lose)}},
          {"vk-timeline-32-bits", {VULKAN_HOOK(vkGetSemaphoreCounterValue, low_bits)}},
          {"vk-bad-semaphore-fd-accepted", {VULKAN_HOOK(vkImportSemaphoreFdKHR, import_anything)}},
          {"vk-semaphore-import-stub", {VULKAN_HOOK(vkImportSemaphoreFdKHR, import_nothing)}}};
}
