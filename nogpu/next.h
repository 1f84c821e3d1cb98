// The functions that our hooks hide: the shim's where it has them, and else libc's.
#pragma once

#include <dlfcn.h>
#include <sys/stat.h>
#include <sys/types.h>

namespace nogpu {

struct Next {
  template <typename Function>
  static Function* find(const char* name) {
    return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
  }

  int (*close)(int) = find<int(int)>("close");
  int (*dup)(int) = find<int(int)>("dup");
  int (*fcntl)(int, int, ...) = find<int(int, int, ...)>("fcntl");
  int (*fstat)(int, struct stat*) = find<int(int, struct stat*)>("fstat");
  int (*ioctl)(int, unsigned long, ...) = find<int(int, unsigned long, ...)>("ioctl");
  off_t (*lseek)(int, off_t, int) = find<off_t(int, off_t, int)>("lseek");
  void* (*mmap)(void*, size_t, int, int, int,
                off_t) = find<void*(void*, size_t, int, int, int, off_t)>("mmap");
};

// Not through the<>(), since an allocator may call mmap.
inline const Next& next() {
  static const Next kNext;
  return kNext;
}

}  // namespace nogpu
