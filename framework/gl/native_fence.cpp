#include "gl/native_fence.h"

#include "base/errors.h"

namespace interop::gl {
namespace {

// Short of the runner's default limit for a case.
constexpr EGLTimeKHR kLongestWaitSeconds = 45;

}  // namespace

void require_native_fences(const Context& context) {
  context.display().require("EGL_ANDROID_native_fence_sync");
  context.require("GL3.2|OES_EGL_sync", "fence commands");
}

NativeFence::NativeFence(const Context& context)
    : display_(context.display()), sync_(nullptr, {display_.handle()}) {
  create(EGL_NO_NATIVE_FENCE_FD_ANDROID);
  glFlush();
}

NativeFence::NativeFence(const Context& context, UniqueFd fd)
    : display_(context.display()), sync_(nullptr, {display_.handle()}) {
  create(fd.get());
  fd.release();
}

void NativeFence::create(int fd) {
  const std::array<EGLint, 3> attributes{EGL_SYNC_NATIVE_FENCE_FD_ANDROID, fd, EGL_NONE};
  sync_.reset(
      eglCreateSyncKHR(display_.handle(), EGL_SYNC_NATIVE_FENCE_ANDROID, attributes.data()));
  check(sync_ != nullptr, "{} a native fence raised {}", fd < 0 ? "creating" : "importing",
        egl_error_name(eglGetError()));
}

UniqueFd NativeFence::export_fd() const {
  UniqueFd fd(eglDupNativeFenceFDANDROID(display_.handle(), sync_.get()));
  check(fd.get() >= 0, "eglDupNativeFenceFDANDROID gave no descriptor for a flushed fence ({})",
        egl_error_name(eglGetError()));
  return fd;
}

EGLint NativeFence::attribute(EGLint name) const {
  EGLint value = 0;
  check(eglGetSyncAttribKHR(display_.handle(), sync_.get(), name, &value) == EGL_TRUE,
        "eglGetSyncAttribKHR({:#x}) failed", name);
  return value;
}

void NativeFence::wait_on_host() const {
  check(eglClientWaitSyncKHR(display_.handle(), sync_.get(), 0,
                             kLongestWaitSeconds * 1'000'000'000) == EGL_CONDITION_SATISFIED_KHR,
        "eglClientWaitSyncKHR did not see the fence signal within {} s", kLongestWaitSeconds);
}

bool NativeFence::signals_within(std::chrono::nanoseconds limit) const {
  const EGLint result = eglClientWaitSyncKHR(display_.handle(), sync_.get(), 0, limit.count());
  check(result != EGL_FALSE, "eglClientWaitSyncKHR raised {}", egl_error_name(eglGetError()));
  return result == EGL_CONDITION_SATISFIED_KHR;
}

void NativeFence::wait_in_server() const {
  display_.require("EGL_KHR_wait_sync");
  check(eglWaitSyncKHR(display_.handle(), sync_.get(), 0) == EGL_TRUE, "eglWaitSyncKHR failed");
}

}  // namespace interop::gl
