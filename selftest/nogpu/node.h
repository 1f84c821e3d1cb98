// What the stand-in's tests share. They reach it as a driver does, through libc alone.
#pragma once

#include <fcntl.h>
#include <gtest/gtest.h>
#include <libdrm/amdgpu_drm.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <filesystem>
#include <span>
#include <thread>
#include <utility>
#include <vector>

namespace nogpu_test {

// See fake_shim.cpp.
constexpr const char* kAmdgpu = "/dev/null";
constexpr const char* kMsm = "/dev/zero";
constexpr const char* kI915 = "/dev/full";
constexpr const char* kUnknownDriver = "/dev/urandom";

inline const std::uint64_t kPage = sysconf(_SC_PAGESIZE);

inline std::uint64_t address(const void* pointer) {
  return reinterpret_cast<std::uintptr_t>(pointer);
}

inline std::int64_t in_ms(int milliseconds) {
  const auto when = std::chrono::steady_clock::now() + std::chrono::milliseconds(milliseconds);
  return std::chrono::nanoseconds(when.time_since_epoch()).count();
}

class File {
 public:
  explicit File(int fd) : fd_(fd) {}
  File(File&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  ~File() { close(fd_); }

  int fd() const { return fd_; }

  // Returns errno, or 0.
  template <typename Argument>
  int call(unsigned long request, Argument&& argument) const {
    return ioctl(fd_, request, &argument) == 0 ? 0 : errno;
  }

  template <typename Argument>
  Argument must(unsigned long request, Argument argument) const {
    EXPECT_EQ(call(request, argument), 0) << "ioctl " << _IOC_NR(request);
    return argument;
  }

  bool is_readable() const {
    pollfd readable{.fd = fd_, .events = POLLIN};
    return poll(&readable, 1, 0) == 1 && readable.revents == POLLIN;
  }

 private:
  int fd_;
};

class Mapping {
 public:
  Mapping(const File& file, std::uint64_t offset, std::size_t size)
      : start_(mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, file.fd(), offset)),
        error_(address(start_) == ~0ULL ? errno : 0),
        size_(size) {}
  Mapping(const Mapping&) = delete;
  ~Mapping() { munmap(start_, size_); }

  int error() const { return error_; }
  std::span<std::uint32_t> words() const {
    return {static_cast<std::uint32_t*>(start_), size_ / 4};
  }

 private:
  void* start_;
  int error_;
  std::size_t size_;
};

struct Node : File {
  explicit Node(const char* path = kAmdgpu) : File(open(path, O_RDWR)) {}

  std::uint32_t amdgpu_buffer(std::uint64_t size, std::uint64_t flags = 0) const {
    return must(DRM_IOCTL_AMDGPU_GEM_CREATE,
                drm_amdgpu_gem_create{.in = {size, 256, AMDGPU_GEM_DOMAIN_VRAM, flags}})
        .out.handle;
  }
  std::uint64_t amdgpu_offset(std::uint32_t handle) const {
    return must(DRM_IOCTL_AMDGPU_GEM_MMAP, drm_amdgpu_gem_mmap{.in = {handle}}).out.addr_ptr;
  }
  File export_buffer(std::uint32_t handle, std::uint32_t flags = O_RDWR | O_CLOEXEC) const {
    return File(must(DRM_IOCTL_PRIME_HANDLE_TO_FD, drm_prime_handle{handle, flags, -1}).fd);
  }
  std::uint32_t import_buffer(const File& file) const {
    return must(DRM_IOCTL_PRIME_FD_TO_HANDLE, drm_prime_handle{.fd = file.fd()}).handle;
  }
  int close_buffer(std::uint32_t handle) const {
    return call(DRM_IOCTL_GEM_CLOSE, drm_gem_close{handle});
  }

  std::uint32_t syncobj(bool signalled = false) const {
    return must(DRM_IOCTL_SYNCOBJ_CREATE, drm_syncobj_create{.flags = signalled}).handle;
  }
  File export_syncobj(std::uint32_t handle, std::uint32_t flags = 0) const {
    return File(must(DRM_IOCTL_SYNCOBJ_HANDLE_TO_FD, drm_syncobj_handle{handle, flags, -1}).fd);
  }
  std::uint32_t import_syncobj(const File& file) const {
    return must(DRM_IOCTL_SYNCOBJ_FD_TO_HANDLE, drm_syncobj_handle{.fd = file.fd()}).handle;
  }
  File sync_file() const {
    return export_syncobj(syncobj(true), DRM_SYNCOBJ_HANDLE_TO_FD_FLAGS_EXPORT_SYNC_FILE);
  }
  void signal(std::uint32_t handle) const {
    must(DRM_IOCTL_SYNCOBJ_SIGNAL, drm_syncobj_array{address(&handle), 1});
  }
  void signal(std::uint32_t handle, std::uint64_t point) const {
    must(DRM_IOCTL_SYNCOBJ_TIMELINE_SIGNAL,
         drm_syncobj_timeline_array{address(&handle), address(&point), 1});
  }
  void reset(std::uint32_t handle) const {
    must(DRM_IOCTL_SYNCOBJ_RESET, drm_syncobj_array{address(&handle), 1});
  }
  std::uint64_t query(std::uint32_t handle) const {
    std::uint64_t point = ~0ULL;
    must(DRM_IOCTL_SYNCOBJ_QUERY, drm_syncobj_timeline_array{address(&handle), address(&point), 1});
    return point;
  }
  int wait(std::uint32_t handle, std::uint64_t point = 0, std::uint32_t flags = 0,
           std::int64_t deadline = 0) const {
    return call(DRM_IOCTL_SYNCOBJ_TIMELINE_WAIT,
                drm_syncobj_timeline_wait{address(&handle), address(&point), deadline, 1, flags});
  }
};

// Runs `body` in a second process, which must meet its expectations.
class Child {
 public:
  template <typename Body>
  explicit Child(const Body& body) {
    fflush(nullptr);
    pid_ = fork();
    if (pid_ == 0) {
      alarm(60);
      body();
      fflush(nullptr);
      _exit(testing::Test::HasFailure() ? 1 : 0);
    }
  }
  Child(const Child&) = delete;
  ~Child() {
    int status = -1;
    waitpid(pid_, &status, 0);
    EXPECT_EQ(status, 0) << "in the second process";
  }

 private:
  pid_t pid_;
};

template <typename Body>
void in_another_process(const Body& body) {
  const Child child(body);
}

// Long enough for another thread or process to have begun its wait.
inline void pause_a_little() {
  std::this_thread::sleep_for(std::chrono::milliseconds(100));
}

}  // namespace nogpu_test
