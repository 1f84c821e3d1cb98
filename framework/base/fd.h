#pragma once

#include <unistd.h>

#include <cstddef>
#include <utility>

namespace interop {

class UniqueFd {
 public:
  UniqueFd() = default;
  explicit UniqueFd(int fd) : fd_(fd) {}
  UniqueFd(UniqueFd&& other) noexcept : fd_(other.release()) {}
  UniqueFd& operator=(UniqueFd&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~UniqueFd() {
    if (fd_ >= 0) {
      close(fd_);
    }
  }

  [[nodiscard]] int get() const { return fd_; }
  // Gives the descriptor up, as after an import that takes it.
  int release() { return std::exchange(fd_, -1); }
  [[nodiscard]] UniqueFd duplicate() const;

 private:
  int fd_ = -1;
};

bool is_open(int fd);
std::size_t count_open_fds();

}  // namespace interop
