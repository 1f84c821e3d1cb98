// Work that keeps a device busy, so that what follows it is late enough for a missing wait to show.
// How long it takes decides only how likely a fault is to be caught, never whether a case passes.
#pragma once

#include <chrono>
#include <functional>

#include "gl/texture.h"
#include "interop/hold.h"

namespace interop {

using Clock = std::function<std::chrono::steady_clock::time_point()>;

inline constexpr std::chrono::milliseconds kAWhile{20};

// How often `work(repeats)`, which must finish its work, has to repeat to keep the device busy for
// a while. Time that it spends queued behind other processes' work does not count.
unsigned repeats_for_a_while(const std::function<void(unsigned)>& work,
                             const Clock& now = std::chrono::steady_clock::now);
// The same, measured once for each `measured`, and less if the case's lateness is brief.
unsigned repeats_in(const Interop& interop, std::optional<unsigned>& measured,
                    const std::function<void(unsigned)>& work);

// Makes one side late, in the way that the case's lateness names.
class Delay {
 public:
  // This waits for the device, so make it before the race begins. Skips the case if the side cannot
  // be late in that way.
  Delay(Interop& interop, Side side);
  void record();

 private:
  void spin(unsigned repeats);

  Interop& interop_;
  Side side_;
  unsigned repeats_ = 0;
  std::optional<gl::Texture> target_;
  std::optional<Hold> hold_;
};

}  // namespace interop
