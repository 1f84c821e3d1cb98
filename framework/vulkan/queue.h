#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "vulkan/device.h"
#include "vulkan/pipelines.h"

namespace interop::vulkan {

// Far beyond any case's work, and short of the runner's default limit for a case.
inline constexpr std::chrono::seconds kLongestWait{45};

struct SemaphoreUse {
  vk::Semaphore semaphore{};
  std::uint64_t value = 0;  // for a timeline
};

// Host-visible bytes through which data reaches the device, since shared memory may not be.
struct Staging {
  vk::DescriptorBufferInfo range;
  std::byte* data = nullptr;
};

// Records commands, submits them in batches, and keeps what they use until they have finished.
class Queue {
 public:
  Queue(Device& device, std::uint32_t family, std::uint32_t index);
  Queue(const Queue&) = delete;
  Queue& operator=(const Queue&) = delete;
  ~Queue();

  // The command buffer of the next batch.
  const vk::raii::CommandBuffer& commands();
  // Orders everything recorded so far before everything that follows, the host's reads included.
  void barrier();

  // The bytes stay readable after finish(), until the next call.
  Staging stage(vk::DeviceSize size);
  Staging stage(std::span<const std::byte> bytes);
  vk::DescriptorSet descriptor_set(BindingMask bindings);

  // Keeps a RAII object until the commands have finished, and returns its plain handle.
  template <typename Object>
  auto keep(Object object) {
    const auto handle = *object;
    kept_.push_back(std::make_shared<Object>(std::move(object)));
    return handle;
  }

  // What is recorded from now on waits for the semaphore.
  void wait_for(SemaphoreUse wait, bool alone);
  void submit(vk::Fence fence = {}, SemaphoreUse signal = {});
  // Submits, and waits on the host. Throws DeviceLost if the work does not end in time.
  void finish();
  // finish() for a reader, whose result the host is about to take.
  void collect();
  // If set, the next collect() calls it while the read is still pending.
  std::function<void()> before_collecting;
  // finish() for destructors, which must not free what is in use.
  void drain() noexcept;
  // Whether a wait has failed, so that nothing more can run.
  [[nodiscard]] bool lost() const { return lost_; }

 private:
  struct Arena;

  Device& device_;
  vk::raii::Queue queue_;
  vk::raii::CommandPool pool_;
  vk::raii::DescriptorPool descriptors_{nullptr};
  vk::raii::Fence fence_;
  std::vector<vk::raii::CommandBuffer> buffers_;
  std::vector<std::shared_ptr<void>> kept_;
  std::shared_ptr<Arena> arena_;
  SemaphoreUse wait_;
  vk::DeviceSize staged_ = 0;
  std::size_t buffers_used_ = 0;
  unsigned sets_used_ = 0;
  bool recording_ = false;
  bool in_flight_ = false;
  bool lost_ = false;
};

}  // namespace interop::vulkan
