#include "buffer.h"

#include <fcntl.h>
#include <unistd.h>

#include "process.h"

namespace nogpu {
namespace {

void insist_inside(const Buffer& buffer, std::uint64_t offset, std::uint64_t length) {
  insist(offset <= buffer.size() && length <= buffer.size() - offset, EINVAL);
}

}  // namespace

Buffer Buffer::create(std::uint64_t size, BufferRules rules) {
  // Untouched pages cost nothing, but no GPU has a terabyte.
  constexpr std::uint64_t kTooLarge = 1ULL << 40;
  insist(size != 0, EINVAL);
  insist(size < kTooLarge, ENOMEM);
  Buffer buffer(SharedFile::create(Kind::buffer, whole_pages(size)));
  buffer.file_->state<Common>()->rules = rules;
  return buffer;
}

Buffer Buffer::wrap(std::uint64_t address, std::uint64_t size) {
  insist((address | size) % page_size() == 0, EINVAL);
  return create(size, {.no_export = true, .no_mapping = true});
}

Buffer Buffer::import(int fd) {
  insist(true_status(fd).has_value(), EBADF);
  return Buffer(SharedFile::import(fd, Kind::buffer));
}

bool Buffer::can_map() const {
  return !file_->state<Common>()->rules.no_mapping;
}

Fd Buffer::export_fd(std::uint32_t flags) const {
  insist((flags & ~(O_CLOEXEC | O_RDWR)) == 0, EINVAL);
  const auto common = file_->state<Common>();
  insist(!common->rules.no_export, EPERM);
  // An object has one dma-buf, so the first export decides its access mode.
  if (!std::exchange(common->exported, true)) {
    common->writable = (flags & O_RDWR) != 0;
  }
  return file_->open(static_cast<int>(flags & O_CLOEXEC) | (common->writable ? O_RDWR : O_RDONLY));
}

void* Buffer::map(const MapRequest& request, std::uint64_t offset) const {
  insist_inside(*this, offset, request.length);
  insist(can_map(), EPERM);
  return map_file(request, file_->open(O_RDWR | O_CLOEXEC).get(), offset);
}

void Buffer::read(std::uint64_t offset, void* bytes, std::size_t count) const {
  insist_inside(*this, offset, count);
  const Fd fd = file_->open(O_RDONLY | O_CLOEXEC);
  insist(pread(fd.get(), bytes, count, static_cast<off_t>(offset)) >= 0, ENOMEM);
}

void Buffer::write(std::uint64_t offset, const void* bytes, std::size_t count) const {
  insist_inside(*this, offset, count);
  const Fd fd = file_->open(O_RDWR | O_CLOEXEC);
  insist(pwrite(fd.get(), bytes, count, static_cast<off_t>(offset)) >= 0, ENOMEM);
}

void* map_dma_buf(const MapRequest& request, int fd, std::uint64_t offset) {
  const Buffer buffer = Buffer::import(fd);
  insist_inside(buffer, offset, request.length);
  insist(buffer.can_map(), EPERM);
  return map_file(request, fd, offset);
}

}  // namespace nogpu
