// A fault to preload over a driver with real semaphores: of two waits in a row, the second does not
// hold. It signals that semaphore itself, so that layouts and ownership still cross.
#include <epoxy/egl.h>
#include <epoxy/gl.h>

namespace {

#define DRIVERS(name) reinterpret_cast<decltype(epoxy_##name)>(eglGetProcAddress(#name))

// Entry points carry no pointer to state of ours.
bool& has_just_waited() {
  static bool waited = false;
  return waited;
}

[[gnu::constructor]] void plant() {
  epoxy_glWaitSemaphoreEXT = [](GLuint semaphore, auto... lists) {
    if (has_just_waited()) {
      DRIVERS(glSignalSemaphoreEXT)(semaphore, 0, nullptr, 0, nullptr, nullptr);
    }
    has_just_waited() = true;
    DRIVERS(glWaitSemaphoreEXT)(semaphore, lists...);
  };
  epoxy_glSignalSemaphoreEXT = [](auto... all) {
    has_just_waited() = false;
    DRIVERS(glSignalSemaphoreEXT)(all...);
  };
  epoxy_glBindTexture = [](auto... all) {
    has_just_waited() = false;
    DRIVERS(glBindTexture)(all...);
  };
}

}  // namespace
