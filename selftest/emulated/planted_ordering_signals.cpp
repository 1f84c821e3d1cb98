// Planted faults in which Vulkan's work starts before some of GL's has ended. As with the waits in
// planted_ordering.cpp, the stack keeps the order and only the bytes show the race.
#include "planted_history_hooks.h"
#include "vulkan_layer.h"

namespace emulated::gl::history {
namespace {

constexpr std::array<GLenum, 4> kPackParameters{GL_PACK_ALIGNMENT, GL_PACK_ROW_LENGTH,
                                                GL_PACK_SKIP_ROWS, GL_PACK_SKIP_PIXELS};

struct Packing {
  GLuint buffer = 0;
  std::array<GLint, kPackParameters.size()> values{};

  static Packing now() {
    Packing packing{bound_buffer(GL_PIXEL_PACK_BUFFER)};
    std::ranges::transform(kPackParameters, packing.values.begin(), get_integer);
    return packing;
  }

  void apply() const {
    MESA(glBindBuffer)(GL_PIXEL_PACK_BUFFER, buffer);
    for (std::size_t i = 0; i < values.size(); ++i) {
      MESA(glPixelStorei)(kPackParameters.at(i), values.at(i));
    }
  }
};

// A glReadPixels into a buffer, which a copy engine runs some time before the result is needed.
struct Readback {
  GLuint texture = 0;
  std::weak_ptr<Shadow> shadow{};
  GLint level = 0;
  Packing packing{};
  Command read{};
  Bytes source{};
  std::uint64_t releases = 0;
  bool signalled = false;
};

// What the faulty driver remembers of a context.
struct Queued {
  Readback readback{};
  std::optional<std::vector<Bytes>> flushed{};  // the shadows in use, if no draw has followed
  std::shared_ptr<std::atomic<bool>> finishing = std::make_shared<std::atomic<bool>>(false);
};

Queued& queued() {
  using ByStream = std::map<std::weak_ptr<Stream>, Queued, std::owner_less<>>;
  const auto held = lock();
  std::erase_if(the<ByStream>(), [](const auto& entry) { return entry.first.expired(); });
  return the<ByStream>()[current().stream];
}

void queue_readback(GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type,
                    void* pixels) {
  SOUND(glReadPixels)(x, y, width, height, format, type, pixels);
  queued().readback = {};
  const Packing packing = Packing::now();
  if (packing.buffer == 0 || imported_buffer(packing.buffer) || format == GL_DEPTH_COMPONENT ||
      format == GL_DEPTH_STENCIL || format == GL_STENCIL_INDEX) {
    return;
  }
  const GLenum point = get_integer(GL_READ_BUFFER);
  const Object texture = attachment(GL_READ_FRAMEBUFFER, point);
  if (texture && texture.image().arrayLayers == 1 && texture.image().extent.depth == 1) {
    queued().readback = {
        texture.name,
        texture.shadow,
        attachment_parameter(GL_READ_FRAMEBUFFER, point, GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL),
        packing,
        [=, read = MESA(glReadPixels)] { read(x, y, width, height, format, type, pixels); },
        texture.contents(),
        texture.resident().releases};
  }
}

// GL's own later write to the texture would have waited for the readback, and so would the signal.
void signal_past_readback(GLuint /*semaphore*/, const Command& signal) {
  signal();
  Readback& readback = queued().readback;
  const auto shadow = readback.shadow.lock();
  readback.signalled = shadow && std::ranges::equal(shadow->bytes(), readback.source);
}

void read_again(const Readback& readback, const Object& texture) {
  MESA(glFinish)();
  const Bytes own(texture.shadow->bytes().begin(), texture.shadow->bytes().end());
  const Packing packing = Packing::now();
  texture.overwrite(texture.shadow->home());
  readback.packing.apply();
  GLuint framebuffer = 0;
  MESA(glGenFramebuffers)(1, &framebuffer);
  with_framebuffer(GL_READ_FRAMEBUFFER, framebuffer, [&] {
    MESA(glFramebufferTexture)
    (GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture.name, readback.level);
    readback.read();
  });
  MESA(glDeleteFramebuffers)(1, &framebuffer);
  packing.apply();
  texture.overwrite(own);
}

void run_readback() {
  const auto held = lock();
  const Readback readback = std::exchange(queued().readback, {});
  const Object texture = imported_texture(readback.texture);
  if (!readback.signalled || !texture || texture.shadow != readback.shadow.lock()) {
    return;
  }
  const Resident& resident = texture.resident();
  const bool vulkan_ran =
      resident.holder == Holder::vulkan || resident.releases != readback.releases;
  if (vulkan_ran && !std::ranges::equal(texture.shadow->home(), readback.source) && strike()) {
    read_again(readback, texture);
  }
}

#define NEEDS_READBACK(name)      \
  GL_HOOK(name, [](auto... all) { \
    run_readback();               \
    return SOUND(name)(all...);   \
  })

void forget_readback(GLsizei count, const GLuint* buffers) {
  if (std::count(buffers, buffers + std::max(count, 0), queued().readback.packing.buffer) != 0) {
    queued().readback = {};
  }
  SOUND(glDeleteBuffers)(count, buffers);
}

std::vector<Bytes> shadows_in_use() {
  MESA(glFinish)();
  const auto held = lock();
  std::vector<Bytes> all;
  for (const auto& shadow : current().used) {
    all.emplace_back(shadow->bytes().begin(), shadow->bytes().end());
  }
  return all;
}

void flush_and_remember() {
  SOUND(glFlush)();
  queued().flushed = shadows_in_use();
}

void start_batch(GLenum /*indices*/, const Command& command) {
  queued().flushed.reset();
  command();
}

struct Straggler {
  bool late = false;
};

// An empty batch is not submitted, so its fence is made signalled. Comparing bytes spares a hook
// on every command that writes.
EGLSyncKHR fence_empty_batch(EGLDisplay display, EGLenum type, const EGLint* attributes) {
  const bool imports = attributes != nullptr && attributes[0] == EGL_SYNC_NATIVE_FENCE_FD_ANDROID &&
                       attributes[1] != EGL_NO_NATIVE_FENCE_FD_ANDROID;
  if (type == EGL_SYNC_NATIVE_FENCE_ANDROID && !imports && has_context() &&
      std::exchange(queued().flushed, std::nullopt) == shadows_in_use()) {
    const auto held = lock();
    for (const auto& shadow : current().used) {
      if (shadow->used()) {
        current().stream->push({.run = [shadow, finishing = queued().finishing] {
          the<PerShadow<Straggler>>().at({.shadow = shadow}).late = !*finishing;
        }});
      }
    }
  }
  return SOUND(eglCreateSyncKHR)(display, type, attributes);
}

void finish_stragglers() {
  *queued().finishing = true;
  SOUND(glFinish)();
  *queued().finishing = false;
}

void lose_stragglers(const Crossing& crossing) {
  Straggler* straggler = the<PerShadow<Straggler>>().find(crossing);
  if (straggler != nullptr && !crossing.inward && std::exchange(straggler->late, false)) {
    std::ranges::copy(crossing.home, crossing.bytes.begin());
  }
}

}  // namespace
}  // namespace emulated::gl::history

namespace emulated::vulkan {
namespace {

using DroppedWaits = std::map<VkSemaphore, Point>;

// The layer keeps its payloads to itself, but exports any of them.
std::shared_ptr<Payload> payload_of(VkSemaphore semaphore) {
  const VkSemaphoreGetFdInfoKHR info{VK_STRUCTURE_TYPE_SEMAPHORE_GET_FD_INFO_KHR, nullptr,
                                     semaphore, VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT};
  int fd = -1;
  for (const AddedExtension& added : added_extensions()) {
    if (void* hook = find_hook(added.hooks, "vkGetSemaphoreFdKHR")) {
      reinterpret_cast<PFN_vkGetSemaphoreFdKHR>(hook)(VK_NULL_HANDLE, &info, &fd);
    }
  }
  return Payload::open(UniqueFd(fd).get());
}

void drop_waits(const VkSubmitInfo& batch) {
  const auto* values = find_in_chain<VkTimelineSemaphoreSubmitInfo>(
      batch.pNext, VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO);
  for (std::uint32_t i = 0; i < batch.waitSemaphoreCount; ++i) {
    const auto payload = payload_of(batch.pWaitSemaphores[i]);
    the<DroppedWaits>()[batch.pWaitSemaphores[i]] = {
        payload, payload->timeline() && values != nullptr ? values->pWaitSemaphoreValues[i] : 1};
  }
}

// A batch with nothing to run and nothing to signal seems to have no effect.
VkResult skip_idle_batches(VkQueue queue, std::uint32_t count, const VkSubmitInfo* batches,
                           VkFence fence) {
  const auto held = lock();
  for (const VkSubmitInfo& batch : std::span(batches, count)) {
    for (VkSemaphore semaphore : std::span(batch.pWaitSemaphores, batch.waitSemaphoreCount)) {
      the<DroppedWaits>().erase(semaphore);
    }
    if (batch.commandBufferCount == 0 && batch.signalSemaphoreCount == 0 &&
        fence == VK_NULL_HANDLE) {
      drop_waits(batch);
    }
  }
  return SOUND(vkQueueSubmit)(queue, count, batches, fence);
}

void forget_semaphore(VkDevice device, VkSemaphore semaphore,
                      const VkAllocationCallbacks* allocator) {
  const auto held = lock();
  the<DroppedWaits>().erase(semaphore);
  SOUND(vkDestroySemaphore)(device, semaphore, allocator);
}

// A payload is wanted while the queue stands at the wait, which is when it would have run on.
void miss_awaited_writes(const planted::Crossing& crossing) {
  const bool racing = std::ranges::any_of(the<DroppedWaits>(), [](const auto& entry) {
    const Point& point = entry.second;
    return point.payload->wanted() && point.payload->value() < point.value;
  });
  if (racing && !crossing.inward) {
    std::ranges::copy(crossing.home, crossing.bytes.begin());
  }
}

}  // namespace
}  // namespace emulated::vulkan

std::vector<emulated::planted::Fault> emulated::planted::signal_faults() {
  using namespace gl::history;
  return {{"gl-signal-misses-readback",
           {GL_HOOK(glReadPixels, queue_readback),
            HISTORY_HOOK(glSignalSemaphoreEXT, signal_past_readback, HISTORY_ARG(0)),
            GL_HOOK(glDeleteBuffers, forget_readback), NEEDS_READBACK(glFinish),
            NEEDS_READBACK(glMapBuffer), NEEDS_READBACK(glMapBufferRange),
            NEEDS_READBACK(glMapNamedBufferRange), NEEDS_READBACK(glGetBufferSubData),
            NEEDS_READBACK(glGetNamedBufferSubData), NEEDS_READBACK(glCopyBufferSubData),
            NEEDS_READBACK(glBufferSubData), NEEDS_READBACK(glBufferData)}},
          {"egl-fence-misses-flushed-work",
           joined(shader_hooks<start_batch>(),
                  {GL_HOOK(glFlush, flush_and_remember), GL_HOOK(glFinish, finish_stragglers),
                   GL_HOOK(eglCreateSyncKHR, fence_empty_batch)}),
           lose_stragglers},
          {"vk-lone-wait-dropped",
           {VULKAN_HOOK(vkQueueSubmit, vulkan::skip_idle_batches),
            VULKAN_HOOK(vkDestroySemaphore, vulkan::forget_semaphore)},
           vulkan::miss_awaited_writes}};
}
