// Work that keeps a device busy, so that what follows it is late enough for a missing wait to show.
// How long it takes decides only how likely a fault is to be caught, never whether a case passes.
#pragma once

#include <chrono>
#include <functional>

#include "gl/texture.h"
#include "interop/interop.h"

namespace interop {

using Clock = std::function<std::chrono::steady_clock::time_point()>;

// How often `work(repeats)`, which must finish its work, has to repeat to keep the device busy for
// 20 ms. Time that it spends queued behind other processes' work does not count.
unsigned repeats_for_a_while(const std::function<void(unsigned)>& work,
                             const Clock& now = std::chrono::steady_clock::now);

// The constructors wait for the device. Make them before the race begins.
class VulkanDelay {
 public:
  explicit VulkanDelay(Interop& interop);
  void record() { record(repeats_); }

 private:
  void record(unsigned repeats);

  vulkan::Device& device_;
  unsigned repeats_;
};

class GlDelay {
 public:
  explicit GlDelay(Interop& interop);
  void record() { record(repeats_); }

 private:
  void record(unsigned repeats);

  gl::Texture target_;
  unsigned repeats_;
};

}  // namespace interop
