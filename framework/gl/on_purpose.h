// Calls that go beyond the specifications on purpose stand in a debug group that says so. Traces
// show it, and the emulated stack forgives what it names.
#pragma once

#include "gl/context.h"

namespace interop::gl {

inline constexpr const char* kWithoutTheWait = "on purpose: a race without its wait";
inline constexpr const char* kAsAnApplication = "on purpose: an image as an application creates it";

class [[nodiscard]] OnPurpose {
 public:
  // The context must be current.
  OnPurpose(const Context& context, const char* what)
      : context_(context), marked_(context.meets("GL4.3|ES3.2")) {
    if (marked_) {
      glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, -1, what);
    }
  }
  OnPurpose(const OnPurpose&) = delete;
  OnPurpose& operator=(const OnPurpose&) = delete;
  // NOLINTNEXTLINE(bugprone-exception-escape): a worker that has lost its context must end
  ~OnPurpose() {
    context_.make_current();
    if (marked_) {
      glPopDebugGroup();
    }
  }

 private:
  const Context& context_;
  bool marked_;
};

}  // namespace interop::gl
