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
constexpr std::chrono::milliseconds kAWhile{20};
// Far short of a GPU's watchdog.
constexpr std::chrono::milliseconds kTooLong{400};
constexpr unsigned kSamples = 5;

// A process measures once, but each case's context may still have to compile the shader.
unsigned repeats_in(const Interop& interop, std::optional<unsigned>& measured,
                    const std::function<void(unsigned)>& work) {
  if (!interop.judges_data()) {
    measured = 2;  // no order is judged, and without a GPU no amount of work takes a while
  }
  if (measured) {
    work(1);
  } else {
    measured = repeats_for_a_while(work);
  }
  return *measured;
}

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

VulkanDelay::VulkanDelay(Interop& interop)
    : device_(interop.vulkan()),
      repeats_(repeats_in(interop, interop.rig().vulkan_delay_repeats, [&](unsigned repeats) {
        record(repeats);
        device_.queue().finish();
      })) {}

void VulkanDelay::record(unsigned repeats) {
  const vulkan::Staging sink = device_.queue().stage(kSpinners.count() * 4);
  for (unsigned i = 0; i < repeats; ++i) {
    vulkan::dispatch(device_, "spin.comp", {.buffer = sink.range}, kSpinners);
    device_.queue().barrier();
  }
}

GlDelay::GlDelay(Interop& interop)
    : target_(interop.gl(), {.format = &rgba8_format(), .extent = kSpinners}),
      repeats_(repeats_in(interop, interop.rig().gl_delay_repeats, [&](unsigned repeats) {
        record(repeats);
        glFinish();
      })) {}

void GlDelay::record(unsigned repeats) {
  const gl::Framebuffer framebuffer(target_);
  const gl::Program program(target_.context(), {.shader = "spin.frag"});
  const gl::Enabled blend(GL_BLEND);  // so that no draw hides the one before it
  glBlendFunc(GL_ONE, GL_ONE);
  for (unsigned i = 0; i < repeats; ++i) {
    gl::draw_cover();
  }
}

}  // namespace interop
