// The functions of libc that we hide. They are all that the library exports.
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdarg>
#include <exception>

#include "buffer.h"
#include "next.h"
#include "process.h"
#include "render_node.h"
#include "sync_file.h"

// Under names of our own, so that they need not agree with how the headers decorate libc's.
extern "C" {
int hook_close(int fd) __asm__("close");
int hook_dup(int fd) __asm__("dup");
int hook_fcntl(int fd, int command, ...) __asm__("fcntl");
int hook_fstat(int fd, struct stat* status) __asm__("fstat");
int hook_ioctl(int fd, unsigned long request, ...) __asm__("ioctl");
off_t hook_lseek(int fd, off_t offset, int whence) __asm__("lseek");
void* hook_mmap(void* address, size_t length, int protection, int flags, int fd,
                off_t offset) __asm__("mmap");

static_assert(sizeof(long) == 8, "these are the same functions only where long has 64 bits");
[[gnu::alias("fcntl")]] decltype(hook_fcntl) hook_fcntl64 __asm__("fcntl64");
[[gnu::alias("fstat")]] decltype(hook_fstat) hook_fstat64 __asm__("fstat64");
[[gnu::alias("lseek")]] decltype(hook_lseek) hook_lseek64 __asm__("lseek64");
[[gnu::alias("mmap")]] decltype(hook_mmap) hook_mmap64 __asm__("mmap64");
}

namespace nogpu {
namespace {

template <typename Result, typename Call>
Result or_errno(Result failure, const Call& call) {
  try {
    return call();
  } catch (const Refusal& refusal) {
    errno = refusal.error;
  } catch (const std::exception&) {
    errno = ENOMEM;  // for an allocation or a thread
  }
  return failure;
}

int duplicated(int fd, int copy) {
  if (copy >= 0) {
    note_duplicate(fd, copy);
  }
  return copy;
}

}  // namespace
}  // namespace nogpu

int hook_close(int fd) {
  nogpu::note_close(fd);
  return nogpu::next().close(fd);
}

int hook_dup(int fd) {
  return nogpu::duplicated(fd, nogpu::next().dup(fd));
}

int hook_fcntl(int fd, int command, ...) {
  va_list rest;
  va_start(rest, command);
  void* argument = va_arg(rest, void*);
  va_end(rest);
  const int result = nogpu::next().fcntl(fd, command, argument);
  return command == F_DUPFD || command == F_DUPFD_CLOEXEC ? nogpu::duplicated(fd, result) : result;
}

// This and lseek leave the page with the label out of a dma-buf's size.
int hook_fstat(int fd, struct stat* status) {
  const int result = nogpu::next().fstat(fd, status);
  if (result == 0 && S_ISREG(status->st_mode) && status->st_nlink == 0) {
    if (const auto label = nogpu::read_label(fd, nogpu::Kind::buffer)) {
      status->st_size = static_cast<off_t>(label->size);
    }
  }
  return result;
}

off_t hook_lseek(int fd, off_t offset, int whence) {
  const bool rewinds = whence == SEEK_SET && offset == 0;
  const auto label = rewinds ? std::nullopt : nogpu::read_label(fd, nogpu::Kind::buffer);
  if (!label) {
    return nogpu::next().lseek(fd, offset, whence);
  }
  return nogpu::or_errno<off_t>(-1, [&] {
    nogpu::insist(whence == SEEK_END && offset == 0, EINVAL);
    return static_cast<off_t>(label->size);
  });
}

int hook_ioctl(int fd, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  void* argument = va_arg(rest, void*);
  va_end(rest);
  return nogpu::or_errno(-1, [&] {
    const bool served = nogpu::serve_node_ioctl(fd, request, argument) ||
                        nogpu::serve_file_ioctl(fd, request, argument);
    return served ? 0 : nogpu::next().ioctl(fd, request, argument);
  });
}

void* hook_mmap(void* address, size_t length, int protection, int flags, int fd, off_t offset) {
  return nogpu::or_errno(MAP_FAILED, [&] {  // NOLINT(performance-no-int-to-ptr)
    if (fd >= 0 && (flags & MAP_ANONYMOUS) == 0) {
      const nogpu::MapRequest request{address, length, protection, flags};
      if (const auto mapped = nogpu::map_node(request, fd, offset)) {
        return *mapped;
      }
      if (nogpu::read_label(fd, nogpu::Kind::buffer)) {
        const auto guard = nogpu::lock();
        return nogpu::map_dma_buf(request, fd, offset);
      }
    }
    return nogpu::next().mmap(address, length, protection, flags, fd, offset);
  });
}
