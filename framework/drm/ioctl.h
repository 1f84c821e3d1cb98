#pragma once

#include <sys/ioctl.h>

#include <cerrno>
#include <cstring>

#include "base/errors.h"

namespace interop::drm {

// Repeats a call that was interrupted. Returns whether it succeeded; errno says why not.
template <typename Argument>
bool control(int fd, unsigned long request, Argument& argument) {
  int result = 0;
  do {
    result = ioctl(fd, request, &argument);
  } while (result < 0 && (errno == EINTR || errno == EAGAIN));
  return result >= 0;
}

// Fails the case if the call does, and skips it if the kernel does not know the call.
template <typename Argument>
void must_control(int fd, unsigned long request, Argument& argument, std::string_view name) {
  if (!control(fd, request, argument)) {
    const int error = errno;
    require(error != ENOTTY, "the kernel lacks {}", name);
    throw Failure(say("{} failed: {}", name, std::strerror(error)));
  }
}

}  // namespace interop::drm
