#pragma once

#include <deque>

#include "interop/gate.h"

namespace interop {

// The gates of one case that has both sides in its process.
class Handover {
 public:
  Handover(vulkan::Device& device, Method method) : device_(device), method_(method) {}

  void to_gl(gl::Context& context, const Cargo& cargo);
  void to_vulkan(gl::Context& context, const Cargo& cargo);

 private:
  // A binary semaphore may be signalled again only when its last wait is known to be over, which
  // a handover in the other direction shows. Until then, each handover takes another gate.
  struct Direction {
    std::deque<Gate> gates;
    std::size_t in_use = 0;
  };

  Gate& next_gate(gl::Context& context, Direction& direction, Direction& opposite);

  vulkan::Device& device_;
  Method method_;
  std::uint64_t count_ = 0;  // the value for timelines
  Direction to_gl_;
  Direction to_vulkan_;
};

}  // namespace interop
