// Fences that have not signalled yet.
#include <algorithm>
#include <future>
#include <thread>

#include "base/on_exit.h"
#include "drm/buffer.h"
#include "drm/sync_file.h"
#include "drm/vgem.h"
#include "format/own_formats.h"
#include "gl/native_fence.h"
#include "harness/registry.h"
#include "interop/delay.h"
#include "interop/dma_buf_image.h"
#include "interop/mismatch.h"
#include "vulkan/queue.h"

namespace interop::fence_pending {
namespace {

using namespace std::chrono_literals;

enum class Producer { slow_vulkan, slow_gl, held };

// A sync file, and the work that signals it.
class Pending {
 public:
  Pending(Interop& interop, Producer producer) {
    if (producer == Producer::held) {
      fd = held_.emplace().sync_file().duplicate();
    } else if (producer == Producer::slow_gl) {
      gl::require_native_fences(interop.gl());
      gl_delay_.emplace(interop, Side::gl).record();
      fd = gl::NativeFence(interop.gl()).export_fd();
    } else {
      fence_.emplace(interop.vulkan(), vk::ExternalFenceFeatureFlagBits::eExportable);
      Delay(interop, Side::vulkan).record();
      fence_->submit();
      fd = fence_->export_fd();
    }
  }

  void let_it_signal() const {
    if (held_) {
      held_->signal();
    }
  }

  UniqueFd fd;

 private:
  std::optional<drm::HeldFence> held_;
  std::optional<Delay> gl_delay_;
  std::optional<vulkan::Fence> fence_;
};

// An API's view of an imported sync file.
struct InEgl {
  static constexpr std::string_view kApi = "EGL";

  InEgl(Interop& interop, UniqueFd fd) : fence(checked(interop.gl()), std::move(fd)) {}
  static const gl::Context& checked(const gl::Context& context) {
    gl::require_native_fences(context);
    return context;
  }
  [[nodiscard]] bool signalled() const {
    return fence.attribute(EGL_SYNC_STATUS_KHR) != EGL_UNSIGNALED_KHR;
  }
  void wait() const { fence.wait_on_host(); }

  gl::NativeFence fence;
};

struct InVulkan {
  static constexpr std::string_view kApi = "Vulkan";

  InVulkan(Interop& interop, UniqueFd fd)
      : fence(interop.vulkan(), vk::ExternalFenceFeatureFlagBits::eImportable) {
    fence.import(std::move(fd));
  }
  [[nodiscard]] bool signalled() const { return fence.signalled(); }
  void wait() const { fence.wait(); }

  vulkan::Fence fence;
};

// A fence never goes back. So if the kernel says afterwards that it is pending, it was all along.
template <typename Importer>
bool ask_while_pending(Interop& interop, Producer producer) {
  const Pending pending(interop, producer);
  if (drm::has_signalled(pending.fd)) {
    return false;
  }
  const Importer importer(interop, pending.fd.duplicate());
  const bool by_status = importer.signalled();
  const bool at_once = importer.fence.signals_within(0ns);
  const bool soon = importer.fence.signals_within(100us);
  const bool judged = !drm::has_signalled(pending.fd);
  if (judged) {
    check(!by_status, "{} gives a pending fence the status signalled", Importer::kApi);
    check(!at_once, "{}'s wait without time to spare is satisfied by a pending fence",
          Importer::kApi);
    check(!soon, "{}'s short wait is satisfied by a pending fence", Importer::kApi);
  }
  pending.let_it_signal();
  importer.wait();
  check(importer.signalled() && importer.fence.signals_within(0ns),
        "{} has waited for the fence, and then says that it is pending", Importer::kApi);
  return judged;
}

template <typename Importer>
void status(Interop& interop, Producer producer) {
  for (unsigned attempt = 0; attempt < 5; ++attempt) {
    if (ask_while_pending<Importer>(interop, producer)) {
      return;
    }
  }
  // A driver may wait for its work before it exports a fence.
  throw Skip(say("the producer's fences had always signalled before the questions were answered"));
}

// The CPU is the slow writer, so this has a race even where the drivers export no pending fence.
void server_wait(Interop& interop) {
  interop.require_sharing();
  gl::Context& context = interop.gl();
  gl::require_native_fences(context);
  const ImageSpec spec{.format = &rgba8_format(), .tiling = Tiling::modifier};
  const auto buffer = drm::allocate_in_heap(spec);
  buffer->layout.modifier =
      linear_modifier_for_egl(interop, spec.format->drm_fourcc, gl::ImageTarget::texture_2d);
  const std::uint32_t seed = interop.next_seed();
  const Texels early = pattern(spec, {0, seed}).texels;
  const Texels late = pattern(spec, {1, seed}).texels;
  buffer->write(early);
  const gl::EglImage image(context.display(),
                           gl::dma_buf_attributes(buffer->fd.get(), spec.format->drm_fourcc,
                                                  spec.extent, buffer->layout));
  gl::Texture texture =
      skip_if_refused([&] { return image.to_texture(context, spec, gl::ImageTarget::texture_2d); });
  const auto start = std::chrono::steady_clock::now();
  expect_texels(interop, {"GL", "the dma-buf"}, gl::fetch(texture, {}), {early});
  // A read that does not wait must be over before the write is, however slow the machine.
  const auto pause = std::clamp<std::chrono::nanoseconds>(
      4 * (std::chrono::steady_clock::now() - start), 200ms, 2s);

  const drm::HeldFence fence;
  std::promise<void> writing;
  const std::future<void> has_begun = writing.get_future();
  auto writer = std::async(std::launch::async, [&] {
    const OnExit then([&] { fence.signal(); });
    buffer->write_slowly(late, [&] {
      writing.set_value();
      std::this_thread::sleep_for(pause);
    });
  });
  // The CPU's access must begin first, or it would wait for GL's read, which waits for it.
  has_begun.wait_for(5s);
  gl::NativeFence(context, fence.sync_file().duplicate()).wait_in_server();
  const Texels read = gl::fetch(texture, {});
  writer.get();
  expect_texels(interop, {"GL", "the dma-buf after a server wait"}, read, {late}, {early});
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "fence",
       .rules = {{"EGL_KHR_fence_sync, section 3.8.1",
                  "Until a fence signals, its status says so, and a client's wait times out."},
                 {"EGL_KHR_wait_sync, section 3.8.1",
                  "A server's wait holds back the context's later commands."},
                 {"Vulkan, vkGetFenceStatus and vkWaitForFences",
                  "Until a fence signals it is not ready, and a wait times out."}}});

  for (const auto& [word, producer] : {std::pair{"slow_vulkan", Producer::slow_vulkan},
                                       {"slow_gl", Producer::slow_gl},
                                       {"held", Producer::held}}) {
    group.add({Api::gles, "pending", word, "egl"}, status<InEgl>, producer);
    group.add({Api::gles, "pending", word, "vulkan"}, status<InVulkan>, producer);
  }
  for (const Api api : kGlApis) {
    group.add({api, "pending", "held", "server_wait"}, server_wait);
  }
}

}  // namespace interop::fence_pending
