// EGL_ANDROID_native_fence_sync, over the same payloads as Vulkan's sync fds.
#include "gl_vendor.h"

namespace emulated::gl {
namespace {

struct NativeFence {
  std::shared_ptr<Payload> payload;
  bool imported = false;
};

using NativeFences = std::map<EGLSyncKHR, std::shared_ptr<NativeFence>>;

// Null for Mesa's own kinds of sync object.
std::shared_ptr<NativeFence> find_fence(EGLSyncKHR sync) {
  const auto held = lock();
  return the<NativeFences>().contains(sync) ? the<NativeFences>().at(sync) : nullptr;
}

EGLSyncKHR create_sync(EGLDisplay display, EGLenum type, const EGLint* attributes) {
  if (type != EGL_SYNC_NATIVE_FENCE_ANDROID) {
    return MESA(eglCreateSyncKHR)(display, type, attributes);
  }
  if (!has_context()) {
    set_egl_error(EGL_BAD_MATCH);
    return EGL_NO_SYNC_KHR;
  }
  int fd = EGL_NO_NATIVE_FENCE_FD_ANDROID;
  for (; attributes != nullptr && *attributes != EGL_NONE; attributes += 2) {
    if (*attributes != EGL_SYNC_NATIVE_FENCE_FD_ANDROID) {
      set_egl_error(EGL_BAD_ATTRIBUTE);
      return EGL_NO_SYNC_KHR;
    }
    fd = attributes[1];
  }
  const auto fence = std::make_shared<NativeFence>(NativeFence{
      fd >= 0 ? Payload::adopt(fd, true) : std::make_shared<Payload>(false, 0), fd >= 0});
  if (set_egl_error(fence->payload ? EGL_SUCCESS : EGL_BAD_ATTRIBUTE) == EGL_FALSE) {
    return EGL_NO_SYNC_KHR;
  }
  fence->payload->make_lasting();
  if (!fence->imported) {
    write_back_used();
    current().stream->push({.signals = {{fence->payload}}});
  }
  const auto held = lock();
  the<NativeFences>()[fence.get()] = fence;
  return fence.get();
}

EGLBoolean destroy_sync(EGLDisplay display, EGLSyncKHR sync) {
  const auto held = lock();
  return the<NativeFences>().erase(sync) != 0 ? EGL_TRUE : MESA(eglDestroySyncKHR)(display, sync);
}

EGLint duplicate_fd(EGLDisplay /*display*/, EGLSyncKHR sync) {
  const auto fence = find_fence(sync);
  set_egl_error(fence ? EGL_SUCCESS : EGL_BAD_PARAMETER);
  return fence ? fence->payload->export_fd().release() : EGL_NO_NATIVE_FENCE_FD_ANDROID;
}

EGLBoolean get_attribute(EGLDisplay display, EGLSyncKHR sync, EGLint name, EGLint* value) {
  const auto fence = find_fence(sync);
  if (!fence) {
    return MESA(eglGetSyncAttribKHR)(display, sync, name, value);
  }
  const std::map<EGLint, EGLint> values{
      {EGL_SYNC_TYPE_KHR, EGL_SYNC_NATIVE_FENCE_ANDROID},
      {EGL_SYNC_STATUS_KHR, fence->payload->poll(1) ? EGL_SIGNALED_KHR : EGL_UNSIGNALED_KHR},
      {EGL_SYNC_CONDITION_KHR, fence->imported ? EGL_SYNC_NATIVE_FENCE_SIGNALED_ANDROID
                                               : EGL_SYNC_PRIOR_COMMANDS_COMPLETE_KHR}};
  if (values.contains(name)) {
    *value = values.at(name);
  }
  return set_egl_error(values.contains(name) ? EGL_SUCCESS : EGL_BAD_ATTRIBUTE);
}

EGLint wait_on_host(EGLDisplay display, EGLSyncKHR sync, EGLint flags, EGLTimeKHR timeout) {
  const auto fence = find_fence(sync);
  if (!fence) {
    return MESA(eglClientWaitSyncKHR)(display, sync, flags, timeout);
  }
  const bool signalled = timeout == 0 ? fence->payload->poll(1) : Stream::await({fence->payload});
  return signalled ? EGL_CONDITION_SATISFIED_KHR : EGL_TIMEOUT_EXPIRED_KHR;
}

EGLint wait_in_server(EGLDisplay display, EGLSyncKHR sync, EGLint flags) {
  const auto fence = find_fence(sync);
  if (!fence) {
    return MESA(eglWaitSyncKHR)(display, sync, flags);
  }
  current().last_wait = current().stream->push({.waits = {{fence->payload}}});
  return EGL_TRUE;
}

}  // namespace

std::span<const Hook> fence_hooks() {
  static const std::array kHooks{GL_HOOK(eglCreateSyncKHR, create_sync),
                                 GL_HOOK(eglDestroySyncKHR, destroy_sync),
                                 GL_HOOK(eglDupNativeFenceFDANDROID, duplicate_fd),
                                 GL_HOOK(eglGetSyncAttribKHR, get_attribute),
                                 GL_HOOK(eglClientWaitSyncKHR, wait_on_host),
                                 GL_HOOK(eglWaitSyncKHR, wait_in_server)};
  return kHooks;
}

}  // namespace emulated::gl
