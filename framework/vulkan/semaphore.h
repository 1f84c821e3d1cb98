#pragma once

#include <optional>

#include "base/fd.h"
#include "vulkan/device.h"

namespace interop::vulkan {

using SemaphoreHandle = vk::ExternalSemaphoreHandleTypeFlagBits;

// What the driver offers for such semaphores: nothing, if their extensions are missing.
vk::ExternalSemaphoreFeatureFlags semaphore_features(const Device& device, SemaphoreHandle handle,
                                                     bool timeline = false);

bool exports_semaphores(const Device& device, SemaphoreHandle handle, bool timeline = false);

class Semaphore {
 public:
  // With an initial value, a timeline. With a handle type, exportable: skips the case if it cannot
  // be.
  Semaphore(Device& device, std::optional<SemaphoreHandle> handle,
            std::optional<std::uint64_t> timeline = {});
  Semaphore(const Semaphore&) = delete;
  Semaphore& operator=(const Semaphore&) = delete;
  ~Semaphore();

  [[nodiscard]] vk::Semaphore handle() const { return *semaphore_; }
  [[nodiscard]] UniqueFd export_fd() const;

  // Until the next wait. An fd of -1 has already signalled. Skips the case if the driver cannot.
  void import_sync_fd(UniqueFd fd);
  // The same for any handle type, and a descriptor that stays the caller's if this throws.
  void offer(SemaphoreHandle handle, int fd);

  // Submits what is recorded, and signals after it. `value` is for timelines.
  void signal(std::uint64_t value = 0);
  // What is recorded from now on waits. `alone` submits the wait in a batch without commands.
  void wait(std::uint64_t value = 0, bool alone = false);

  // For timelines, on the host. The wait is bounded.
  [[nodiscard]] std::uint64_t value() const { return semaphore_.getCounterValueKHR(); }
  void signal_on_host(std::uint64_t value) const;
  void wait_on_host(std::uint64_t value) const;

 private:
  Device& device_;
  std::optional<SemaphoreHandle> handle_type_;
  vk::raii::Semaphore semaphore_{nullptr};
};

}  // namespace interop::vulkan
