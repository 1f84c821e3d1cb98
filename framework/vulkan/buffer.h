#pragma once

#include <memory>
#include <span>

#include "vulkan/memory.h"

namespace interop::vulkan {

// A buffer with every usage of core Vulkan, since GL may put it to any.
class Buffer {
 public:
  // Skips the case if the driver cannot export such a buffer. It has no memory yet.
  Buffer(Device& device, vk::DeviceSize size, Sharing sharing);
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer();

  [[nodiscard]] Device& device() const { return device_; }
  [[nodiscard]] vk::Buffer handle() const { return *buffer_; }
  [[nodiscard]] Needs needs() const;
  [[nodiscard]] const vk::ExternalMemoryProperties& external() const { return external_; }
  void bind(std::shared_ptr<Memory> memory, vk::DeviceSize offset = 0);

  // Record the two halves of a transfer of ownership.
  void release() { record_transfer(device_.queue_family(), other_family(sharing_)); }
  void acquire() { record_transfer(other_family(sharing_), device_.queue_family()); }

  // Through a staging buffer. Only download() waits for the queue.
  void upload(std::span<const std::byte> bytes, vk::DeviceSize offset = 0);
  void download(std::span<std::byte> bytes);
  // The buffer's bytes for the host, after the queue has finished. Its memory must be kMappable.
  std::span<std::byte> map();

 private:
  void record_transfer(std::uint32_t from_family, std::uint32_t to_family);

  Device& device_;
  vk::DeviceSize size_;
  Sharing sharing_;
  vk::DeviceSize offset_ = 0;
  vk::ExternalMemoryProperties external_;
  std::shared_ptr<Memory> memory_;
  vk::raii::Buffer buffer_{nullptr};
};

}  // namespace interop::vulkan
