#include "system.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <chrono>

#include "process.h"

namespace nogpu {

Fd::Fd(long result) : fd_(static_cast<int>(result)) {
  insist(result >= 0, errno);
}

Fd::~Fd() {
  if (fd_ >= 0) {
    syscall(SYS_close, fd_);
  }
}

void* map_file(const MapRequest& request, int fd, std::uint64_t offset) {
  const long address =
      syscall(SYS_mmap, request.address, request.length, static_cast<long>(request.protection),
              static_cast<long>(request.flags), static_cast<long>(fd), offset);
  insist(address != -1, errno);
  return user_array<std::byte>(address, 0).data();
}

Fd open_file(const std::string& path, int flags) {
  return Fd(syscall(SYS_openat, AT_FDCWD, path.c_str(), flags));
}

Fd new_memory_file() {
  return Fd(memfd_create("interop-nogpu", MFD_CLOEXEC | MFD_ALLOW_SEALING));
}

std::optional<struct stat> true_status(int fd) {
  struct stat status {};
  if (fd < 0 || fstatat(fd, "", &status, AT_EMPTY_PATH) != 0) {
    return std::nullopt;
  }
  return status;
}

// Not from gettid(), since /proc may belong to another PID namespace.
std::string descriptor_folder() {
  std::array<char, 64> thread{};
  const long length =
      syscall(SYS_readlinkat, AT_FDCWD, "/proc/thread-self", thread.data(), thread.size());
  return length > 0 ? "/proc/" + std::string(thread.data(), length) + "/fd/" : "";
}

std::uint64_t page_size() {
  return sysconf(_SC_PAGESIZE);
}

std::uint64_t whole_pages(std::uint64_t bytes) {
  return (bytes + page_size() - 1) / page_size() * page_size();
}

std::int64_t monotonic_nanoseconds() {
  return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
}

}  // namespace nogpu
