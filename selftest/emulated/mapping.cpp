#include "mapping.h"

#include <sys/mman.h>
#include <sys/stat.h>

#include <cerrno>
#include <system_error>

namespace emulated {

UniqueFd make_memory_file(std::size_t size) {
  UniqueFd file(memfd_create("emulated", MFD_CLOEXEC));
  if (file.get() < 0 || ftruncate(file.get(), static_cast<off_t>(size)) != 0) {
    throw std::system_error(errno, std::generic_category(), "memfd_create");
  }
  return file;
}

Mapping::Mapping(int fd) {
  struct stat status {};
  if (fstat(fd, &status) == 0 && status.st_size > 0) {
    void* start = mmap(nullptr, status.st_size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    if (start != MAP_FAILED) {
      bytes_ = {static_cast<std::byte*>(start), static_cast<std::size_t>(status.st_size)};
    }
  }
}

Mapping::~Mapping() {
  if (!bytes_.empty()) {
    munmap(bytes_.data(), bytes_.size());
  }
}

}  // namespace emulated
