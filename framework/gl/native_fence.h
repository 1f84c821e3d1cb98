// EGL_ANDROID_native_fence_sync.
#pragma once

#include <chrono>
#include <memory>

#include "base/fd.h"
#include "gl/context.h"

namespace interop::gl {

// Skips the case without the extension.
void require_native_fences(const Context& context);

class NativeFence {
 public:
  // Signals after the current context's commands so far, which it flushes.
  explicit NativeFence(const Context& context);
  // Takes a sync fd, which must not be -1: to EGL, that asks for a new fence.
  NativeFence(const Context& context, UniqueFd fd);

  [[nodiscard]] UniqueFd export_fd() const;
  [[nodiscard]] EGLint attribute(EGLint name) const;
  // The wait is bounded.
  void wait_on_host() const;
  // Whether it has signalled within that time.
  [[nodiscard]] bool signals_within(std::chrono::nanoseconds limit) const;
  // Holds back the current context's later commands.
  void wait_in_server() const;

 private:
  struct Destroy {
    EGLDisplay display;
    void operator()(EGLSyncKHR sync) const { eglDestroySyncKHR(display, sync); }
  };

  void create(int fd);

  const Display& display_;
  std::unique_ptr<void, Destroy> sync_;
};

}  // namespace interop::gl
