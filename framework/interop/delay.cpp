#include "interop/delay.h"

#include <chrono>

#include "format/own_formats.h"
#include "gl/framebuffer.h"
#include "gl/program.h"
#include "vulkan/passes.h"

namespace interop {
namespace {

constexpr Extent kSpinners{32, 32};
constexpr unsigned kMostRepeats = 4096;

}  // namespace

unsigned repeats_for_a_while(const std::function<void(unsigned)>& work) {
  work(1);  // compiles the shader
  unsigned repeats = 1;
  for (; repeats < kMostRepeats; repeats *= 2) {
    const auto start = std::chrono::steady_clock::now();
    work(repeats);
    if (std::chrono::steady_clock::now() - start > std::chrono::milliseconds(20)) {
      break;
    }
  }
  return repeats;
}

VulkanDelay::VulkanDelay(Interop& interop)
    : device_(interop.vulkan()), repeats_(repeats_for_a_while([&](unsigned repeats) {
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
      repeats_(repeats_for_a_while([&](unsigned repeats) {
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
