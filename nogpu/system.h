// Descriptors and mappings through bare system calls. libc's names for these lead to our own hooks,
// and then to the shim, which would take a keeper's descriptor for the device of the same number.
#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <optional>
#include <string>
#include <utility>

namespace nogpu {

class Fd {
 public:
  // Takes a system call's result, and refuses with its errno if it failed.
  explicit Fd(long result);
  Fd(Fd&& other) noexcept : fd_(other.release()) {}
  Fd& operator=(Fd&&) = delete;
  ~Fd();

  int get() const { return fd_; }
  int release() { return std::exchange(fd_, -1); }

 private:
  int fd_;
};

// The arguments of mmap that say where and how.
struct MapRequest {
  void* address = nullptr;
  std::size_t length = 0;
  int protection = 0;
  int flags = 0;
};

void* map_file(const MapRequest& request, int fd, std::uint64_t offset);
Fd open_file(const std::string& path, int flags);
Fd new_memory_file();
std::optional<struct stat> true_status(int fd);
// The folder of /proc, with its last slash, that lists the calling thread's descriptors.
// Empty if /proc is missing.
std::string descriptor_folder();

std::uint64_t page_size();
std::uint64_t whole_pages(std::uint64_t bytes);
std::int64_t monotonic_nanoseconds();

}  // namespace nogpu
