#include "base/fd.h"

#include <fcntl.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

namespace interop {

UniqueFd UniqueFd::duplicate() const {
  UniqueFd copy(fcntl(fd_, F_DUPFD_CLOEXEC, 0));
  if (copy.get() < 0) {
    throw std::system_error(errno, std::generic_category(), "duplicating a file descriptor");
  }
  return copy;
}

bool is_open(int fd) {
  return fcntl(fd, F_GETFD) != -1;
}

std::size_t count_open_fds() {
  return std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {});
}

}  // namespace interop
