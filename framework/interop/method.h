// The two sides of a handover, and the ways in which it can be ordered.
#pragma once

#include <array>
#include <string_view>

namespace interop {

enum class Side { vulkan, gl };

inline Side other(Side side) {
  return side == Side::gl ? Side::vulkan : Side::gl;
}

inline std::string_view title_of(Side side) {
  return side == Side::gl ? "GL" : "Vulkan";
}

// In a script and in a case's name.
inline std::string_view word_for(Side side) {
  return side == Side::gl ? "gl" : "vulkan";
}

enum class Method {
  host_wait,  // the host waits until the giving side is idle
  semaphore,
  timeline,
  // Sync fds, which EGL sees as native fences.
  fence,           // a Vulkan fence, which GL's server waits for; back, into a Vulkan semaphore
  fence_on_host,   // a Vulkan fence both ways, which the host waits for through the taking API
  sync_semaphore,  // a Vulkan semaphore both ways
  // Vulkan's semaphores again, whose sync fds are put into the images' dma-bufs and taken from
  // them.
  dma_buf_fences,  // and so are EGL's native fences
  implicit,        // GL only flushes, and its driver must use the dma-bufs' fences by itself
};

inline constexpr std::array<std::string_view, 8> kMethodWords{
    "host_wait",   "semaphore",      "timeline",  "server_wait",
    "client_wait", "sync_semaphore", "in_dmabuf", "implicit"};

inline std::string_view word_for(Method method) {
  return kMethodWords.at(static_cast<std::size_t>(method));
}

// How a signal or a wait is issued.
enum class Manner {
  plain,
  alone,  // in a batch of its own
  twice,  // GL's wait, and first in another context
};

// These list GL's objects, with their layouts.
inline bool is_semaphore(Method method) {
  return method == Method::semaphore || method == Method::timeline;
}

// Whether several of GL's contexts can wait for one signal.
inline bool may_wait_twice(Method method) {
  return method == Method::timeline || method == Method::fence || method == Method::sync_semaphore;
}

inline bool is_fence(Method method) {
  return method >= Method::fence;
}

inline bool needs_dma_bufs(Method method) {
  return method >= Method::dma_buf_fences;
}

}  // namespace interop
