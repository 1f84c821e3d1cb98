#include "vulkan/buffer.h"

#include <cstring>

#include "base/errors.h"
#include "vulkan/queue.h"

namespace interop::vulkan {

Buffer::Buffer(Device& device, vk::DeviceSize size, Sharing sharing)
    : device_(device), size_(size), sharing_(sharing) {
  using Use = vk::BufferUsageFlagBits;
  const vk::BufferUsageFlags usage = Use::eTransferSrc | Use::eTransferDst |
                                     Use::eUniformTexelBuffer | Use::eStorageTexelBuffer |
                                     Use::eUniformBuffer | Use::eStorageBuffer | Use::eIndexBuffer |
                                     Use::eVertexBuffer | Use::eIndirectBuffer;
  if (sharing) {
    external_ = device.physical()
                    .getExternalBufferProperties({.usage = usage, .handleType = *sharing})
                    .externalMemoryProperties;
    require(
        can_share(external_, sharing == vk::ExternalMemoryHandleTypeFlagBits::eHostAllocationEXT),
        "Vulkan cannot share buffers as {}", vk::to_string(*sharing));
  }
  const vk::ExternalMemoryBufferCreateInfo shared{.handleTypes = handle_types(sharing)};
  buffer_ = {
      device.handle(),
      vk::BufferCreateInfo{.pNext = sharing ? &shared : nullptr, .size = size, .usage = usage}};
}

Buffer::~Buffer() {
  device_.queue().drain();
}

Needs Buffer::needs() const {
  return to_needs(
      device_.handle()
          .getBufferMemoryRequirements2<vk::MemoryRequirements2, vk::MemoryDedicatedRequirements>(
              {.buffer = *buffer_}),
      external_, {.buffer = *buffer_});
}

void Buffer::bind(std::shared_ptr<Memory> memory, vk::DeviceSize offset) {
  memory_ = std::move(memory);
  offset_ = offset;
  buffer_.bindMemory(memory_->handle(), offset);
}

void Buffer::record_transfer(std::uint32_t from_family, std::uint32_t to_family) {
  const vk::BufferMemoryBarrier barrier{
      .srcAccessMask = vk::AccessFlagBits::eMemoryWrite,
      .dstAccessMask = vk::AccessFlagBits::eMemoryRead | vk::AccessFlagBits::eMemoryWrite,
      .srcQueueFamilyIndex = from_family,
      .dstQueueFamilyIndex = to_family,
      .buffer = *buffer_,
      .size = VK_WHOLE_SIZE};
  device_.queue().commands().pipelineBarrier(vk::PipelineStageFlagBits::eAllCommands,
                                             vk::PipelineStageFlagBits::eAllCommands, {}, {},
                                             barrier, {});
}

void Buffer::upload(std::span<const std::byte> bytes, vk::DeviceSize offset) {
  Queue& queue = device_.queue();
  const Staging staging = queue.stage(bytes);
  queue.barrier();
  queue.commands().copyBuffer(staging.range.buffer, *buffer_,
                              vk::BufferCopy{staging.range.offset, offset, bytes.size()});
}

void Buffer::download(std::span<std::byte> bytes) {
  Queue& queue = device_.queue();
  const Staging staging = queue.stage(bytes.size());
  queue.barrier();
  queue.commands().copyBuffer(*buffer_, staging.range.buffer,
                              vk::BufferCopy{0, staging.range.offset, bytes.size()});
  queue.collect();
  std::memcpy(bytes.data(), staging.data, bytes.size());
}

std::span<std::byte> Buffer::map() {
  device_.queue().barrier();
  device_.queue().finish();
  return {memory_->mapped() + offset_, static_cast<std::size_t>(size_)};
}

}  // namespace interop::vulkan
