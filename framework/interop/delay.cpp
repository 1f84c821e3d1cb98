#include "interop/delay.h"

#include <algorithm>

#include "format/own_formats.h"
#include "gl/framebuffer.h"
#include "gl/program.h"
#include "vulkan/passes.h"

namespace interop {
namespace {

constexpr Extent kSpinners{32, 32};
constexpr unsigned kMostRepeats = 4096;
constexpr unsigned kBriefShare = 4;
// Far short of a GPU's watchdog.
constexpr std::chrono::milliseconds kTooLong{400};
constexpr unsigned kSamples = 5;

}  // namespace

unsigned repeats_for_a_while(const std::function<void(unsigned)>& work, const Clock& now) {
  using Duration = std::chrono::steady_clock::duration;
  const auto time = [&](unsigned repeats) {
    const auto start = now();
    work(repeats);
    return now() - start;
  };
  // The quickest long run must outlast the slowest short one, which shows what queueing costs.
  const auto is_enough = [&](unsigned repeats) {
    Duration quickest_long = Duration::max();
    Duration quickest_short = Duration::max();
    Duration slowest_short{};
    for (unsigned sample = 0; sample < kSamples; ++sample) {
      const Duration brief = time(1);
      quickest_short = std::min(quickest_short, brief);
      slowest_short = std::max(slowest_short, brief);
      quickest_long = std::min(quickest_long, time(repeats));
      if (quickest_long - slowest_short < kAWhile && quickest_long - quickest_short < kTooLong) {
        return false;
      }
    }
    return true;
  };
  work(1);  // compiles the shader
  unsigned repeats = 2;
  while (repeats < kMostRepeats && !is_enough(repeats)) {
    repeats *= 2;
  }
  return repeats;
}

unsigned repeats_in(const Interop& interop, std::optional<unsigned>& measured,
                    const std::function<void(unsigned)>& work) {
  if (!interop.judges_data()) {
    measured = 2;  // no order is judged, and without a GPU no amount of work takes a while
  }
  if (measured) {
    work(1);  // each case's context may still have to compile the shader
  } else {
    measured = repeats_for_a_while(work);
  }
  return interop.lateness == Lateness::brief ? std::max(*measured / kBriefShare, 1U) : *measured;
}

Delay::Delay(Interop& interop, Side side) : interop_(interop), side_(side) {
  if (interop.lateness > Lateness::busy) {
    hold_.emplace(interop, side);
    return;
  }
  if (side == Side::gl) {
    target_.emplace(interop.gl(), ImageSpec{.format = &rgba8_format(), .extent = kSpinners});
  }
  Rig& rig = interop.rig();
  repeats_ = repeats_in(interop, side == Side::gl ? rig.gl_delay_repeats : rig.vulkan_delay_repeats,
                        [&](unsigned repeats) {
                          spin(repeats);
                          side == Side::gl ? glFinish() : rig.vulkan().queue().finish();
                        });
}

void Delay::record() {
  interop_.mark_late(side_);
  hold_ ? hold_->record() : spin(repeats_);
}

void Delay::spin(unsigned repeats) {
  if (side_ == Side::vulkan) {
    vulkan::Device& device = interop_.vulkan();
    const vulkan::Staging sink = device.queue().stage(kSpinners.count() * 4);
    for (unsigned i = 0; i < repeats; ++i) {
      vulkan::dispatch(device, "spin.comp", {.buffer = sink.range}, kSpinners);
      device.queue().barrier();
    }
    return;
  }
  target_->move_to(interop_.gl());
  const gl::Framebuffer framebuffer(*target_);
  const gl::Program program(target_->context(), {.shader = "spin.frag"});
  const gl::Enabled blend(GL_BLEND);  // so that no draw hides the one before it
  glBlendFunc(GL_ONE, GL_ONE);
  for (unsigned i = 0; i < repeats; ++i) {
    gl::draw_cover();
  }
}

}  // namespace interop
