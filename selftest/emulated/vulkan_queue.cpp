// Submissions become jobs, and every semaphore gets a payload of ours. lavapipe sees neither a
// wait nor a signal.
#include <vector>

#include "scheduler.h"
#include "vulkan_layer.h"

namespace emulated::vulkan {
namespace {

struct Ticket {
  std::shared_ptr<Stream> stream;
  std::uint64_t number;
};

struct Synchronisation {
  std::map<VkQueue, std::shared_ptr<Stream>> streams;
  std::map<VkSemaphore, std::shared_ptr<Payload>> payloads;
  std::map<VkFence, Ticket> fences;
  std::map<VkFence, std::shared_ptr<Payload>> imported_fences;
};

std::shared_ptr<Stream> stream_of(VkQueue queue) {
  const auto held = lock();
  auto& stream = the<Synchronisation>().streams[queue];
  return stream ? stream : stream = Stream::create();
}

Point point_of(VkSemaphore semaphore, std::uint64_t value = 0) {
  const auto held = lock();
  return {the<Synchronisation>().payloads.at(semaphore), value};
}

// A wait is where the application learns of a broken rule.
VkResult verdict() {
  return take_complaint().empty() ? VK_SUCCESS : VK_ERROR_UNKNOWN;
}

VkResult create_semaphore(VkDevice device, const VkSemaphoreCreateInfo* info,
                          const VkAllocationCallbacks* allocator, VkSemaphore* semaphore) {
  const auto* type = find_in_chain<VkSemaphoreTypeCreateInfo>(
      info->pNext, VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO);
  const bool timeline = type != nullptr && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE;
  const VkSemaphoreCreateInfo plain{VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
  const VkResult result = NEXT(vkCreateSemaphore)(device, &plain, allocator, semaphore);
  const auto held = lock();
  the<Synchronisation>().payloads[*semaphore] =
      std::make_shared<Payload>(timeline, timeline ? type->initialValue : 0);
  return result;
}

void destroy_semaphore(VkDevice device, VkSemaphore semaphore,
                       const VkAllocationCallbacks* allocator) {
  const auto held = lock();
  the<Synchronisation>().payloads.erase(semaphore);
  NEXT(vkDestroySemaphore)(device, semaphore, allocator);
}

VkResult export_semaphore(VkDevice /*device*/, const VkSemaphoreGetFdInfoKHR* info, int* fd) {
  const auto held = lock();
  *fd = Payload::give(the<Synchronisation>().payloads.at(info->semaphore),
                      info->handleType == VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT)
            .release();
  return VK_SUCCESS;
}

VkResult import_semaphore(VkDevice /*device*/, const VkImportSemaphoreFdInfoKHR* info) {
  const auto held = lock();
  auto payload =
      Payload::adopt(info->fd, info->handleType == VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT);
  if (!payload) {
    return VK_ERROR_INVALID_EXTERNAL_HANDLE;
  }

  the<Synchronisation>().payloads[info->semaphore] = std::move(payload);
  return VK_SUCCESS;
}

VkResult get_value(VkDevice /*device*/, VkSemaphore semaphore, std::uint64_t* value) {
  *value = point_of(semaphore).payload->value();
  return VK_SUCCESS;
}

VkResult signal_on_host(VkDevice /*device*/, const VkSemaphoreSignalInfo* info) {
  point_of(info->semaphore).payload->signal(info->value);
  return VK_SUCCESS;
}

VkResult wait_on_host(VkDevice /*device*/, const VkSemaphoreWaitInfo* info,
                      std::uint64_t /*timeout*/) {
  for (std::uint32_t i = 0; i < info->semaphoreCount; ++i) {
    Stream::await(point_of(info->pSemaphores[i], info->pValues[i]));
  }
  return verdict();
}

Job job_of(VkQueue queue, const VkSubmitInfo& batch) {
  const auto* values = find_in_chain<VkTimelineSemaphoreSubmitInfo>(
      batch.pNext, VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO);
  Job job;
  for (std::uint32_t i = 0; i < batch.waitSemaphoreCount; ++i) {
    job.waits.push_back(
        point_of(batch.pWaitSemaphores[i], values != nullptr && i < values->waitSemaphoreValueCount
                                               ? values->pWaitSemaphoreValues[i]
                                               : 0));
  }
  for (std::uint32_t i = 0; i < batch.signalSemaphoreCount; ++i) {
    job.signals.push_back(point_of(batch.pSignalSemaphores[i],
                                   values != nullptr && i < values->signalSemaphoreValueCount
                                       ? values->pSignalSemaphoreValues[i]
                                       : 0));
  }
  std::vector<std::pair<VkCommandBuffer, std::function<void()>>> buffers;
  for (VkCommandBuffer commands : std::span(batch.pCommandBuffers, batch.commandBufferCount)) {
    buffers.emplace_back(commands, effects_of(commands));
  }
  job.run = [queue, buffers] {
    for (const auto& [commands, effects] : buffers) {
      const VkSubmitInfo below{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                               .commandBufferCount = 1,
                               .pCommandBuffers = &commands};
      NEXT(vkQueueSubmit)(queue, 1, &below, VK_NULL_HANDLE);
      NEXT(vkQueueWaitIdle)(queue);
      effects();
    }
  };
  return job;
}

VkResult submit(VkQueue queue, std::uint32_t count, const VkSubmitInfo* batches, VkFence fence) {
  const auto held = lock();
  const auto stream = stream_of(queue);
  for (const VkSubmitInfo& batch : std::span(batches, count)) {
    stream->push(job_of(queue, batch));
  }
  if (fence != VK_NULL_HANDLE) {
    the<Synchronisation>().fences[fence] = {stream, stream->push({.run = [=] {
                                              NEXT(vkQueueSubmit)
                                              (queue, 0, nullptr, fence);
                                            }})};
  }
  return VK_SUCCESS;
}

VkResult create_fence(VkDevice device, const VkFenceCreateInfo* info,
                      const VkAllocationCallbacks* allocator, VkFence* fence) {
  const VkFenceCreateInfo plain{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO, .flags = info->flags};
  return NEXT(vkCreateFence)(device, &plain, allocator, fence);
}

// The sync fd takes the pending signal with it, and the fence is reset.
VkResult export_fence(VkDevice device, const VkFenceGetFdInfoKHR* info, int* fd) {
  const auto held = lock();
  const auto payload = std::make_shared<Payload>(false, 0);
  payload->make_lasting();
  const auto reset = [device, fence = info->fence] {
    NEXT(vkWaitForFences)(device, 1, &fence, VK_TRUE, UINT64_MAX);
    NEXT(vkResetFences)(device, 1, &fence);
  };
  if (const auto pending = the<Synchronisation>().fences.extract(info->fence)) {
    pending.mapped().stream->push({.run = reset, .signals = {{payload}}});
  } else {
    reset();
    payload->signal(1);
  }
  *fd = payload->export_fd().release();
  return VK_SUCCESS;
}

VkResult import_fence(VkDevice /*device*/, const VkImportFenceFdInfoKHR* info) {
  const auto held = lock();
  auto payload = Payload::adopt(info->fd, true);
  if (!payload) {
    return VK_ERROR_INVALID_EXTERNAL_HANDLE;
  }
  the<Synchronisation>().imported_fences[info->fence] = std::move(payload);
  return VK_SUCCESS;
}

VkResult reset_fences(VkDevice device, std::uint32_t count, const VkFence* fences) {
  const auto held = lock();
  for (VkFence fence : std::span(fences, count)) {
    the<Synchronisation>().imported_fences.erase(fence);
  }
  return NEXT(vkResetFences)(device, count, fences);
}

void destroy_fence(VkDevice device, VkFence fence, const VkAllocationCallbacks* allocator) {
  const auto held = lock();
  the<Synchronisation>().imported_fences.erase(fence);
  NEXT(vkDestroyFence)(device, fence, allocator);
}

std::shared_ptr<Payload> imported_into(VkFence fence) {
  const auto held = lock();
  const auto& imported = the<Synchronisation>().imported_fences;
  return imported.contains(fence) ? imported.at(fence) : nullptr;
}

VkResult wait_for_fences(VkDevice device, std::uint32_t count, const VkFence* fences, VkBool32 all,
                         std::uint64_t timeout) {
  if (const auto payload = count == 1 ? imported_into(*fences) : nullptr) {
    Stream::await({payload});
    return verdict();
  }
  for (VkFence fence : std::span(fences, count)) {
    auto held = lock();
    const auto entry = the<Synchronisation>().fences.extract(fence);
    held.unlock();
    if (entry && !entry.mapped().stream->finish(entry.mapped().number)) {
      return verdict();
    }
  }
  const VkResult result = NEXT(vkWaitForFences)(device, count, fences, all, timeout);
  return result == VK_SUCCESS ? verdict() : result;
}

VkResult fence_status(VkDevice device, VkFence fence) {
  const VkResult result = wait_for_fences(device, 1, &fence, VK_TRUE, 0);
  return result == VK_TIMEOUT ? VK_NOT_READY : result;
}

VkResult queue_idle(VkQueue queue) {
  stream_of(queue)->finish_all();
  return verdict();
}

VkResult device_idle(VkDevice /*device*/) {
  auto held = lock();
  const auto streams = the<Synchronisation>().streams;
  held.unlock();
  for (const auto& [queue, stream] : streams) {
    stream->finish_all();
  }
  return verdict();
}

}  // namespace

std::span<const Hook> queue_hooks() {
  static const std::array kHooks{VULKAN_HOOK(vkCreateSemaphore, create_semaphore),
                                 VULKAN_HOOK(vkDestroySemaphore, destroy_semaphore),
                                 VULKAN_HOOK(vkGetSemaphoreCounterValue, get_value),
                                 VULKAN_HOOK(vkSignalSemaphore, signal_on_host),
                                 VULKAN_HOOK(vkWaitSemaphores, wait_on_host),
                                 VULKAN_HOOK(vkQueueSubmit, submit),
                                 VULKAN_HOOK(vkCreateFence, create_fence),
                                 VULKAN_HOOK(vkResetFences, reset_fences),
                                 VULKAN_HOOK(vkDestroyFence, destroy_fence),
                                 VULKAN_HOOK(vkWaitForFences, wait_for_fences),
                                 VULKAN_HOOK(vkGetFenceStatus, fence_status),
                                 VULKAN_HOOK(vkQueueWaitIdle, queue_idle),
                                 VULKAN_HOOK(vkDeviceWaitIdle, device_idle)};
  return kHooks;
}

std::span<const AddedExtension> added_extensions() {
  static const std::array<AddedExtension, 2> kAdded{
      {{VK_KHR_EXTERNAL_SEMAPHORE_FD_EXTENSION_NAME,
        {VULKAN_HOOK(vkGetSemaphoreFdKHR, export_semaphore),
         VULKAN_HOOK(vkImportSemaphoreFdKHR, import_semaphore)}},
       {VK_KHR_EXTERNAL_FENCE_FD_EXTENSION_NAME,
        {VULKAN_HOOK(vkGetFenceFdKHR, export_fence),
         VULKAN_HOOK(vkImportFenceFdKHR, import_fence)}}}};
  return kAdded;
}

}  // namespace emulated::vulkan
