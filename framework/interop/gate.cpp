#include "interop/gate.h"

#include <map>

#include "drm/sync_file.h"
#include "gl/native_fence.h"
#include "vulkan/queue.h"

namespace interop {
namespace {

// EXT_external_objects, table 4.4.
GLenum gl_layout(vk::ImageLayout layout) {
  using Layout = vk::ImageLayout;
  static const std::map<Layout, GLenum> kLayouts{
      {Layout::eUndefined, GL_NONE},
      {Layout::eGeneral, GL_LAYOUT_GENERAL_EXT},
      {Layout::eColorAttachmentOptimal, GL_LAYOUT_COLOR_ATTACHMENT_EXT},
      {Layout::eDepthStencilAttachmentOptimal, GL_LAYOUT_DEPTH_STENCIL_ATTACHMENT_EXT},
      {Layout::eDepthStencilReadOnlyOptimal, GL_LAYOUT_DEPTH_STENCIL_READ_ONLY_EXT},
      {Layout::eShaderReadOnlyOptimal, GL_LAYOUT_SHADER_READ_ONLY_EXT},
      {Layout::eTransferSrcOptimal, GL_LAYOUT_TRANSFER_SRC_EXT},
      {Layout::eTransferDstOptimal, GL_LAYOUT_TRANSFER_DST_EXT},
      {Layout::eDepthReadOnlyStencilAttachmentOptimal,
       GL_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_EXT},
      {Layout::eDepthAttachmentStencilReadOnlyOptimal,
       GL_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_EXT}};
  return kLayouts.at(layout);
}

gl::Barriers barriers_of(const Cargo& cargo) {
  gl::Barriers barriers;
  for (const Cargo::Buffer& buffer : cargo.buffers) {
    barriers.buffers.push_back(buffer.gl);
  }
  for (const Cargo::Image& image : cargo.images) {
    barriers.textures.push_back(image.gl);
    barriers.layouts.push_back(gl_layout(image.layout));
  }
  return barriers;
}

// No barrier can lead into the undefined layout. That the contents do not matter is said by the
// side that takes.
vk::ImageLayout defined(vk::ImageLayout layout) {
  return layout == vk::ImageLayout::eUndefined ? vk::ImageLayout::eGeneral : layout;
}

}  // namespace

std::string_view name_of(Method method) {
  constexpr std::array kNames{"host wait",
                              "semaphore",
                              "timeline semaphore",
                              "fence",
                              "fence on the host",
                              "sync-fd semaphore",
                              "fences in the dma-buf",
                              "implicit synchronisation"};
  return kNames.at(static_cast<std::size_t>(method));
}

void require_method(const vulkan::Device& device, const gl::Context& context, Method method) {
  if (is_semaphore(method)) {
    const bool timeline = method == Method::timeline;
    require(vulkan::exports_semaphores(device, vulkan::SemaphoreHandle::eOpaqueFd, timeline),
            "Vulkan cannot export {} semaphores as {}", timeline ? "timeline" : "binary",
            vk::to_string(vulkan::SemaphoreHandle::eOpaqueFd));
    context.require(gl::kNeedsSemaphores, "importing semaphores");
  } else if (is_fence(method) && method != Method::implicit) {
    gl::require_native_fences(context);
  }
}

Method best_method(const vulkan::Device& device, const gl::Context& context) {
  const bool exports = vulkan::exports_semaphores(device, vulkan::SemaphoreHandle::eOpaqueFd);
  return exports && context.meets(gl::kNeedsSemaphores) ? Method::semaphore : Method::host_wait;
}

void Gate::open_in_vulkan(vulkan::Device& device, std::uint64_t first_value) {
  device_ = &device;
  if (uses_semaphore()) {
    vulkan_semaphore.emplace(
        device, vulkan::SemaphoreHandle::eOpaqueFd,
        method_ == Method::timeline ? std::optional(first_value) : std::nullopt);
  }
}

UniqueFd Gate::export_fd() const {
  return uses_semaphore() ? vulkan_semaphore->export_fd() : UniqueFd();
}

void Gate::open_in_gl(gl::Context& context, UniqueFd fd) {
  if (uses_semaphore()) {
    context.require(gl::kNeedsSemaphores, "importing semaphores");
    gl_semaphore.emplace(context, std::move(fd), method_ == Method::timeline);
  } else if (is_fence(method_) && method_ != Method::implicit) {
    gl::require_native_fences(context);
  }
}

void Gate::attach_sync_fd(const Cargo& cargo) {
  const UniqueFd fence = std::exchange(sync_fd, {});
  for (const Cargo::Image& image : cargo.images) {
    drm::attach_fence(image.dma_buf, fence);
  }
}

void Gate::signal_in_vulkan(std::uint64_t value) {
  if (!orders) {
    device_->queue().submit();
  } else if (method_ == Method::host_wait) {
    device_->queue().finish();
  } else if (uses_semaphore()) {
    vulkan_semaphore.value().signal(value);
  } else if (method_ == Method::sync_semaphore || through_dma_bufs()) {
    if (!vulkan_semaphore) {
      vulkan_semaphore.emplace(*device_, vulkan::SemaphoreHandle::eSyncFd);
    }
    vulkan_semaphore->signal();
    sync_fd = vulkan_semaphore->export_fd();
  } else {
    if (!fence_) {
      fence_.emplace(*device_, vk::ExternalFenceFeatureFlagBits::eExportable);
    }
    fence_->submit();
    sync_fd = fence_->export_fd();
  }
}

void Gate::wait_in_vulkan(std::uint64_t value) {
  if (uses_semaphore()) {
    vulkan_semaphore.value().wait(value, alone);
  } else if (method_ == Method::fence_on_host) {
    vulkan::Fence fence(*device_, vk::ExternalFenceFeatureFlagBits::eImportable);
    fence.import(std::move(sync_fd));
    fence.wait();
  } else if (is_fence(method_)) {
    // A semaphore may take a new payload only when its last wait is over.
    if (vulkan_semaphore) {
      device_->queue().finish();
    } else {
      vulkan_semaphore.emplace(*device_, std::nullopt);
    }
    vulkan_semaphore->import_sync_fd(std::move(sync_fd));
    vulkan_semaphore->wait(0, alone);
  }
}

void Gate::vulkan_gives(const Cargo& cargo, std::uint64_t value) {
  for (const Cargo::Image& image : cargo.images) {
    image.vulkan->transition(defined(layout_of(image)));
    image.vulkan->release();
  }
  for (const Cargo::Buffer& buffer : cargo.buffers) {
    buffer.vulkan->release();
  }
  if (alone) {
    device_->queue().submit();
  }
  signal_in_vulkan(value);
  if (through_dma_bufs() && orders) {
    attach_sync_fd(cargo);
  }
}

void Gate::gl_takes(gl::Context& context, const Cargo& cargo, std::uint64_t value) {
  const auto also_elsewhere = [&](const auto& wait) {
    if (first_waiter != nullptr && orders) {
      first_waiter->make_current();
      wait();
      context.make_current();
    }
  };
  if (uses_semaphore()) {
    also_elsewhere([&] { gl_semaphore.value().wait(*first_waiter, {}, value); });
    if (!orders) {  // only a wait tells GL the layouts, so it gets one that is over at once
      gl_semaphore.value().signal(context, {}, value);
    }
    gl_semaphore.value().wait(context, barriers_of(cargo), value);
  } else if (method_ == Method::dma_buf_fences && orders) {
    for (const Cargo::Image& image : cargo.images) {
      gl::NativeFence(context, drm::export_fences(image.dma_buf)).wait_in_server();
    }
  } else if (sync_fd.get() >= 0) {  // -1 has signalled already
    const gl::NativeFence fence(context, std::move(sync_fd));
    also_elsewhere([&] { fence.wait_in_server(); });
    method_ == Method::fence_on_host ? fence.wait_on_host() : fence.wait_in_server();
  }
  if (alone) {
    glFlush();
  }
}

void Gate::gl_gives(gl::Context& context, const Cargo& cargo, std::uint64_t value) {
  if (alone) {
    glFlush();
  }
  if (method_ == Method::implicit || (!orders && !uses_semaphore())) {
    glFlush();
  } else if (method_ == Method::host_wait) {
    glFinish();
    context.check_errors("glFinish");
  } else if (is_fence(method_)) {
    sync_fd = gl::NativeFence(context).export_fd();
    if (through_dma_bufs()) {
      attach_sync_fd(cargo);
    }
  } else {
    gl_semaphore.value().signal(context, barriers_of(cargo), value);
    if (flush_after_signal) {
      glFlush();
    }
  }
}

void Gate::vulkan_takes(const Cargo& cargo, std::uint64_t value) {
  if (!through_dma_bufs() && orders) {
    wait_in_vulkan(value);
  }
  for (const Cargo::Image& image : cargo.images) {
    if (through_dma_bufs() && orders) {
      sync_fd = drm::export_fences(image.dma_buf);
      wait_in_vulkan(value);
    }
    image.vulkan->acquire(layout_of(image));
  }
  for (const Cargo::Buffer& buffer : cargo.buffers) {
    buffer.vulkan->acquire();
  }
}

}  // namespace interop
