// The errors of EGL's sync commands.
#include "base/errors.h"
#include "base/on_exit.h"
#include "gl/native_fence.h"
#include "harness/registry.h"
#include "interop/interop.h"

namespace interop::fence_errors {
namespace {

void expect_egl_error(bool refused, EGLint due, std::string_view call) {
  const EGLint raised = eglGetError();
  check(refused && raised == due, "{} {} with {}, where {} is due", call,
        refused ? "failed" : "succeeded", gl::egl_error_name(raised), gl::egl_error_name(due));
}

EGLDisplay display_with_fences(Interop& interop) {
  gl::require_native_fences(interop.gl());
  return interop.gl().display().handle();
}

void no_such_sync(Interop& interop) {
  EGLDisplay display = display_with_fences(interop);
  EGLSyncKHR none = EGL_NO_SYNC_KHR;
  EGLint value = 0;
  expect_egl_error(eglClientWaitSyncKHR(display, none, 0, 0) == EGL_FALSE, EGL_BAD_PARAMETER,
                   "eglClientWaitSyncKHR");
  expect_egl_error(eglGetSyncAttribKHR(display, none, EGL_SYNC_STATUS_KHR, &value) == EGL_FALSE,
                   EGL_BAD_PARAMETER, "eglGetSyncAttribKHR");
  expect_egl_error(eglDupNativeFenceFDANDROID(display, none) == EGL_NO_NATIVE_FENCE_FD_ANDROID,
                   EGL_BAD_PARAMETER, "eglDupNativeFenceFDANDROID");
  expect_egl_error(eglDestroySyncKHR(display, none) == EGL_FALSE, EGL_BAD_PARAMETER,
                   "eglDestroySyncKHR");
  if (interop.gl().display().has("EGL_KHR_wait_sync")) {
    expect_egl_error(eglWaitSyncKHR(display, none, 0) == EGL_FALSE, EGL_BAD_PARAMETER,
                     "eglWaitSyncKHR");
  }
  gl::NativeFence(interop.gl()).wait_on_host();
}

void unknown_query(Interop& interop) {
  EGLDisplay display = display_with_fences(interop);
  EGLSyncKHR sync = eglCreateSyncKHR(display, EGL_SYNC_NATIVE_FENCE_ANDROID, nullptr);
  check(sync != EGL_NO_SYNC_KHR, "creating a native fence raised {}",
        gl::egl_error_name(eglGetError()));
  const OnExit destroy([&] { eglDestroySyncKHR(display, sync); });
  EGLint value = 0;
  expect_egl_error(eglGetSyncAttribKHR(display, sync, EGL_WIDTH, &value) == EGL_FALSE,
                   EGL_BAD_ATTRIBUTE, "asking a fence for its width");
}

void no_context(Interop& interop) {
  EGLDisplay display = display_with_fences(interop);
  gl::NativeFence(interop.gl()).wait_on_host();  // libepoxy finds a command by the current display
  interop.gl().release();
  EGLSyncKHR sync = eglCreateSyncKHR(display, EGL_SYNC_NATIVE_FENCE_ANDROID, nullptr);
  expect_egl_error(sync == EGL_NO_SYNC_KHR, EGL_BAD_MATCH, "creating a fence without a context");
  interop.gl().make_current();
  gl::NativeFence(interop.gl()).wait_on_host();
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "fence",
       .rules = {{"EGL_ANDROID_native_fence_sync and EGL_KHR_fence_sync, section 3.8.1",
                  "An invalid sync object, an unknown attribute and a missing context each raise "
                  "their error."}}});

  group.add({Api::gles, "error", "no_such_sync"}, no_such_sync);
  group.add({Api::gles, "error", "unknown_query"}, unknown_query);
  group.add({Api::gles, "error", "no_context"}, no_context);
}

}  // namespace interop::fence_errors
