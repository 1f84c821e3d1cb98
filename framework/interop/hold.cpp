#include "interop/hold.h"

#include "gl/native_fence.h"
#include "interop/delay.h"
#include "vulkan/queue.h"

namespace interop {
namespace {

constexpr vk::DeviceSize kFilledBytes = 4 << 20;

std::jthread after_a_while(std::function<void()> release) {
  return std::jthread([release = std::move(release)] {
    std::this_thread::sleep_for(kAWhile);
    try {
      release();
    } catch (const vk::SystemError&) {
      return;  // the wait that it leaves behind reports a lost device
    }
  });
}

}  // namespace

Hold::Hold(Interop& interop, Side side) : interop_(interop), side_(side) {
  // A driver may give up implicit synchronisation in a context that has waited for anything.
  require(side == Side::vulkan || interop.method() != Method::implicit,
          "GL cannot be held back under implicit synchronisation");
  if (interop.lateness == Lateness::other_queue) {
    vulkan::Queue& queue = interop.vulkan().other_queue();
    require(
        side == Side::vulkan || best_method(interop.vulkan(), interop.gl()) == Method::semaphore,
        "GL cannot wait for another queue without semaphores");
    repeats_ = repeats_in(interop, interop.rig().other_queue_delay_repeats, [&](unsigned repeats) {
      fill_on_other_queue(repeats);
      queue.finish();
    });
  } else if (interop.method() != Method::timeline) {
    drm::open_vgem();
    side == Side::gl ? gl::require_native_fences(interop.gl())
                     : interop.vulkan().require(VK_KHR_EXTERNAL_SEMAPHORE_FD_EXTENSION_NAME);
  }
}

Hold::~Hold() {
  if (repeats_ != 0) {
    interop_.vulkan().other_queue().drain();
  }
}

void Hold::fill_on_other_queue(unsigned repeats) {
  vulkan::Queue& queue = interop_.vulkan().other_queue();
  const vk::DescriptorBufferInfo sink = queue.stage(kFilledBytes).range;
  for (unsigned i = 0; i < repeats; ++i) {
    queue.commands().fillBuffer(sink.buffer, sink.offset, sink.range, i);
    queue.barrier();
  }
}

Gate& Hold::open_gate(Method method) {
  Gate& gate = gates_.emplace_back(method);
  gate.open_in_vulkan(interop_.vulkan());
  gate.open_in_gl(interop_.gl(), gate.export_fd());
  return gate;
}

void Hold::behind_other_queue() {
  vulkan::Semaphore& semaphore = side_ == Side::gl
                                     ? open_gate(Method::semaphore).vulkan_semaphore.value()
                                     : semaphores_.emplace_back(interop_.vulkan(), std::nullopt);
  fill_on_other_queue(repeats_);
  interop_.vulkan().other_queue().submit({}, {semaphore.handle()});
  side_ == Side::gl ? gates_.back().gl_takes(interop_.gl(), {}) : semaphore.wait();
}

// Only a timeline's signal may rest on one that has not been submitted (Vulkan,
// VUID-vkQueueSubmit-pWaitSemaphores-03238).
void Hold::behind_timeline() {
  Gate& gate = open_gate(Method::timeline);
  releasers_.push_back(after_a_while([&gate] { gate.vulkan_semaphore->signal_on_host(1); }));
  side_ == Side::gl ? gate.gl_takes(interop_.gl(), {}, 1) : gate.vulkan_takes({}, 1);
}

void Hold::behind_kernel_fence() {
  const drm::HeldFence& fence = fences_.emplace_back();
  releasers_.push_back(after_a_while([&fence] { fence.signal(); }));
  if (side_ == Side::gl) {
    gl::NativeFence(interop_.gl(), fence.sync_file().duplicate()).wait_in_server();
  } else {
    vulkan::Semaphore& semaphore = semaphores_.emplace_back(interop_.vulkan(), std::nullopt);
    semaphore.import_sync_fd(fence.sync_file().duplicate());
    semaphore.wait();
  }
}

void Hold::record() {
  if (interop_.lateness == Lateness::other_queue) {
    behind_other_queue();
  } else {
    interop_.method() == Method::timeline ? behind_timeline() : behind_kernel_fence();
  }
}

}  // namespace interop
