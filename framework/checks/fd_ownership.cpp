#include "checks/fd_ownership.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <optional>
#include <thread>

#include "base/errors.h"

namespace interop {
namespace {

// Far above what a driver opens for itself, so that nothing else takes the number once it is free.
constexpr int kLowestNumber = 700;

std::optional<ino_t> file_at(int fd) {
  struct stat status {};
  return fstat(fd, &status) == 0 ? std::optional(status.st_ino) : std::nullopt;
}

// A driver may close on a thread of its own.
bool closes_soon(int fd) {
  for (int tries = 0; is_open(fd) && tries < 100; ++tries) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return !is_open(fd);
}

}  // namespace

void expect_still_open(UniqueFd& fd, std::string_view after) {
  if (!is_open(fd.get())) {
    fd.release();
    throw Failure(say("the caller's descriptor is closed after {}", after));
  }
}

void expect_taken_and_closed_once(Interop& interop, UniqueFd fd,
                                  const std::function<void(UniqueFd)>& import,
                                  const std::function<void()>& destroy) {
  UniqueFd high(fcntl(fd.get(), F_DUPFD_CLOEXEC, kLowestNumber));
  const int number = high.get();
  require(number >= 0, "the limit on open descriptors is below {}", kLowestNumber);
  fd = {};
  import(std::move(high));
  if (is_open(number)) {  // the driver keeps it for as long as it needs it
    destroy();
    if (!closes_soon(number)) {
      interop.warn(
          "the driver took the descriptor, and keeps it open after all that used it is gone");
    }
    return;
  }
  const UniqueFd other(memfd_create("sentinel", MFD_CLOEXEC));
  UniqueFd sentinel(fcntl(other.get(), F_DUPFD_CLOEXEC, number));
  destroy();
  if (file_at(sentinel.get()) != file_at(other.get())) {
    sentinel.release();
    throw Failure(
        say("the driver closed descriptor {} twice: by then it was another file's", number));
  }
}

}  // namespace interop
