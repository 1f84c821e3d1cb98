#include "vulkan/queue.h"

#include <cstring>

#include "base/errors.h"
#include "vulkan/memory.h"
#include "vulkan/pipelines.h"

namespace interop::vulkan {
namespace {

// A multiple of every texel size, 3 and 12 included, and of every storage-buffer alignment.
constexpr vk::DeviceSize kStagingAlignment = 768;
constexpr vk::DeviceSize kSmallestArena = 1 << 20;
constexpr vk::DeviceSize kLargestKeptArena = 40 << 20;
constexpr unsigned kSetsInPool = 32;

}  // namespace

struct Queue::Arena {
  Arena(const Device& device, vk::DeviceSize bytes)
      : size(bytes),
        buffer(device.handle(), {.size = bytes,
                                 .usage = vk::BufferUsageFlagBits::eTransferSrc |
                                          vk::BufferUsageFlagBits::eTransferDst |
                                          vk::BufferUsageFlagBits::eStorageBuffer}) {
    const vk::MemoryRequirements wanted = buffer.getMemoryRequirements();
    memory.emplace(device,
                   memory_for(device, {.size = wanted.size, .type_bits = wanted.memoryTypeBits}, {},
                              kMappable, vk::MemoryPropertyFlagBits::eHostCached));
    buffer.bindMemory(memory->handle(), 0);
  }

  vk::DeviceSize size;
  std::optional<Memory> memory;
  vk::raii::Buffer buffer;
};

Queue::Queue(Device& device, std::uint32_t family, std::uint32_t index)
    : device_(device),
      queue_(device.handle(), family, index),
      pool_(device.handle(),
            {.flags = vk::CommandPoolCreateFlagBits::eTransient, .queueFamilyIndex = family}),
      fence_(device.handle(), vk::FenceCreateInfo{}) {}

Queue::~Queue() {
  drain();
}

const vk::raii::CommandBuffer& Queue::commands() {
  if (!recording_) {
    if (buffers_used_ == buffers_.size()) {
      auto fresh =
          device_.handle().allocateCommandBuffers({.commandPool = *pool_, .commandBufferCount = 1});
      buffers_.push_back(std::move(fresh.front()));
    }
    buffers_[buffers_used_++].begin({.flags = vk::CommandBufferUsageFlagBits::eOneTimeSubmit});
    recording_ = true;
  }
  return buffers_[buffers_used_ - 1];
}

void Queue::barrier() {
  const vk::MemoryBarrier everything{.srcAccessMask = vk::AccessFlagBits::eMemoryWrite,
                                     .dstAccessMask = vk::AccessFlagBits::eMemoryRead |
                                                      vk::AccessFlagBits::eMemoryWrite |
                                                      vk::AccessFlagBits::eHostRead};
  commands().pipelineBarrier(
      vk::PipelineStageFlagBits::eAllCommands,
      vk::PipelineStageFlagBits::eAllCommands | vk::PipelineStageFlagBits::eHost, {}, everything,
      {}, {});
}

Staging Queue::stage(vk::DeviceSize size) {
  const bool oversized =
      arena_ && arena_->size > kLargestKeptArena && staged_ == 0 && size < kSmallestArena;
  if (!arena_ || oversized || staged_ + size > arena_->size) {
    const vk::DeviceSize grown =
        std::max(size, std::clamp(staged_ + size, kSmallestArena, kLargestKeptArena));
    kept_.push_back(std::exchange(arena_, std::make_shared<Arena>(device_, grown)));
    staged_ = 0;
  }
  const Staging staging{{*arena_->buffer, staged_, size}, arena_->memory->mapped() + staged_};
  staged_ += (size + kStagingAlignment - 1) / kStagingAlignment * kStagingAlignment;
  return staging;
}

Staging Queue::stage(std::span<const std::byte> bytes) {
  const Staging staging = stage(bytes.size());
  std::memcpy(staging.data, bytes.data(), bytes.size());
  return staging;
}

vk::DescriptorSet Queue::descriptor_set(BindingMask bindings) {
  if (!*descriptors_ || sets_used_ == kSetsInPool) {
    keep(std::exchange(descriptors_, device_.pipelines().create_pool(kSetsInPool)));
    sets_used_ = 0;
  }
  ++sets_used_;
  return device_.pipelines().allocate_set(*descriptors_, bindings);
}

void Queue::wait_for(SemaphoreUse wait, bool alone) {
  if (recording_) {
    submit();
  }
  wait_ = wait;
  if (alone) {  // it holds back later batches too (Vulkan, "Semaphore Waiting")
    submit();
  }
  barrier();
}

void Queue::submit(vk::Fence fence, SemaphoreUse signal) {
  const SemaphoreUse wait = std::exchange(wait_, {});
  const vk::PipelineStageFlags every_stage = vk::PipelineStageFlagBits::eAllCommands;
  const vk::TimelineSemaphoreSubmitInfo values{
      .waitSemaphoreValueCount = wait.semaphore ? 1U : 0U,
      .pWaitSemaphoreValues = &wait.value,
      .signalSemaphoreValueCount = signal.semaphore ? 1U : 0U,
      .pSignalSemaphoreValues = &signal.value};
  vk::SubmitInfo batch{
      .pNext = device_.has(VK_KHR_TIMELINE_SEMAPHORE_EXTENSION_NAME) ? &values : nullptr,
      .waitSemaphoreCount = values.waitSemaphoreValueCount,
      .pWaitSemaphores = &wait.semaphore,
      .pWaitDstStageMask = &every_stage,
      .signalSemaphoreCount = values.signalSemaphoreValueCount,
      .pSignalSemaphores = &signal.semaphore};
  vk::CommandBuffer buffer;
  if (std::exchange(recording_, false)) {
    buffers_[buffers_used_ - 1].end();
    buffer = *buffers_[buffers_used_ - 1];
    batch.commandBufferCount = 1;
    batch.pCommandBuffers = &buffer;
  }
  in_flight_ = true;
  queue_.submit(batch, fence);
}

void Queue::finish() {
  if (lost_) {
    throw DeviceLost(say("the Vulkan queue is lost"));
  }
  if (!recording_ && !in_flight_) {
    return;
  }
  lost_ = true;  // unless the wait ends well
  submit(*fence_);
  const std::uint64_t limit = std::chrono::nanoseconds(kLongestWait).count();
  if (device_.handle().waitForFences(*fence_, VK_TRUE, limit) != vk::Result::eSuccess) {
    throw DeviceLost(say("Vulkan's work did not finish within {} s", kLongestWait.count()));
  }
  lost_ = false;
  in_flight_ = false;
  device_.handle().resetFences(*fence_);
  pool_.reset();
  buffers_used_ = 0;
  if (std::exchange(sets_used_, 0) != 0) {
    descriptors_.reset();
  }
  kept_.clear();
  staged_ = 0;
}

void Queue::collect() {
  barrier();
  if (before_collecting) {
    std::exchange(before_collecting, {})();
  }
  finish();
}

void Queue::drain() noexcept {
  try {
    finish();
  } catch (const std::exception&) {
    lost_ = true;  // the harness reports it when the case ends
  }
}

}  // namespace interop::vulkan
