#pragma once

#include <chrono>

#include "base/fd.h"
#include "vulkan/device.h"

namespace interop::vulkan {

// A fence that crosses as a sync fd. An fd of -1 stands for one that has already signalled.
class Fence {
 public:
  // Skips the case unless the driver has `feature` for sync fds.
  Fence(Device& device, vk::ExternalFenceFeatureFlagBits feature, bool signalled = false);
  Fence(const Fence&) = delete;
  Fence& operator=(const Fence&) = delete;
  ~Fence();

  // Submits what is recorded, and signals after it.
  void submit();
  // Resets the fence.
  [[nodiscard]] UniqueFd export_fd() const;
  // Until the next reset().
  void import(UniqueFd fd);
  // The same for a descriptor that stays the caller's if this throws.
  void offer(int fd);

  [[nodiscard]] bool signalled() const { return fence_.getStatus() == vk::Result::eSuccess; }
  // The wait is bounded.
  void wait() const;
  [[nodiscard]] bool signals_within(std::chrono::nanoseconds limit) const {
    return device_.handle().waitForFences(*fence_, VK_TRUE, limit.count()) == vk::Result::eSuccess;
  }
  void reset() const { device_.handle().resetFences(*fence_); }

 private:
  Device& device_;
  vk::raii::Fence fence_{nullptr};
};

}  // namespace interop::vulkan
