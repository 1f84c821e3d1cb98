#pragma once

#include <deque>

#include "interop/gate.h"

namespace interop {

// What one side has given, and the other has yet to take.
struct Passage {
  Side to = Side::gl;
  Cargo cargo{};
  Gate* gate = nullptr;
  std::uint64_t number = 0;  // counts the gives, and is a timeline's value
};

// The gates of one case that has both sides in its process.
class Handover {
 public:
  Handover(vulkan::Device& device, Method method) : device_(device), method_(method) {}

  Passage give(gl::Context& context, Side to, Cargo cargo, bool orders, bool alone);
  void take(gl::Context& context, const Passage& passage);

 private:
  // One timeline serves all handovers of a direction, as in applications. A binary semaphore may be
  // signalled again only when its last wait is known to be over: when the waiting side has given
  // something since, and that has been taken.
  struct Slot {
    Slot(Method method, Side towards) : gate(method), to(towards) {}

    Gate gate;
    Side to;
    bool free = false;
    std::optional<std::uint64_t> taken_at{};  // the count of gives by then
  };

  Slot& free_slot(gl::Context& context, Side to, bool orders);

  vulkan::Device& device_;
  Method method_;
  std::uint64_t count_ = 0;
  std::deque<Slot> slots_;
};

}  // namespace interop
