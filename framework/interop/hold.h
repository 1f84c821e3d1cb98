// A side that waits for something else can be late even where both drivers feed one ring in order.
#pragma once

#include <deque>
#include <thread>

#include "drm/vgem.h"
#include "interop/interop.h"

namespace interop {

// Holds a side's queue back for a while, in the way that the case's lateness names.
class Hold {
 public:
  // Skips the case if that cannot be done, or not legally under its method of handover.
  Hold(Interop& interop, Side side);
  Hold(const Hold&) = delete;
  Hold& operator=(const Hold&) = delete;
  ~Hold();

  void record();

 private:
  void fill_on_other_queue(unsigned repeats);
  Gate& open_gate(Method method);
  void behind_other_queue();
  void behind_timeline();
  void behind_kernel_fence();

  Interop& interop_;
  Side side_;
  unsigned repeats_ = 0;
  std::deque<Gate> gates_;
  std::deque<vulkan::Semaphore> semaphores_;
  std::deque<drm::HeldFence> fences_;
  std::deque<std::jthread> releasers_;  // last, so that they end before what they signal
};

}  // namespace interop
