#include "drm/buffer.h"

#include <fcntl.h>
#include <linux/dma-buf.h>
#include <linux/dma-heap.h>
#include <linux/udmabuf.h>
#include <sys/mman.h>

#include "drm/ioctl.h"
#include "format/rows.h"

namespace interop::drm {
namespace {

// As generous as any GPU wants a linear image, and whole pages of any size.
constexpr std::size_t kPitchAlignment = 256;
constexpr std::size_t kRowAlignment = 64;
constexpr std::size_t kSizeAlignment = 65536;

UniqueFd open_allocator(const char* path, int mode) {
  UniqueFd device(open(path, mode | O_CLOEXEC));
  require(device.get() >= 0, "{} cannot be opened: {}", path, std::strerror(errno));
  return device;
}

class MappedBuffer : public Buffer {
 public:
  MappedBuffer(const ImageSpec& spec, UniqueFd (*allocate)(std::size_t))
      : spec_(spec),
        pitch_(round_up(spec.extent.width * spec.format->bytes, kPitchAlignment)),
        size_(round_up(pitch_ * round_up(spec.extent.height, kRowAlignment), kSizeAlignment)) {
    fd = allocate(size_);
    layout = {DmaBufLayout::kLinear, 1, {{{0, pitch_}}}};
    void* address = mmap(nullptr, size_, PROT_READ | PROT_WRITE, MAP_SHARED, fd.get(), 0);
    check(address != MAP_FAILED, "mapping the dma-buf failed: {}", std::strerror(errno));
    bytes_ = static_cast<std::byte*>(address);
  }
  ~MappedBuffer() override { munmap(bytes_, size_); }

  void write_slowly(const Texels& texels, const std::function<void()>& delay) override {
    sync(DMA_BUF_SYNC_START | DMA_BUF_SYNC_WRITE);
    delay();
    place_rows(texels, bytes_, pitch_);
    sync(DMA_BUF_SYNC_END | DMA_BUF_SYNC_WRITE);
  }

  Texels read() override {
    sync(DMA_BUF_SYNC_START | DMA_BUF_SYNC_READ);
    Texels texels = gather_rows(spec_.format->layout(), spec_.extent, bytes_, pitch_);
    sync(DMA_BUF_SYNC_END | DMA_BUF_SYNC_READ);
    return texels;
  }

 private:
  void sync(std::uint64_t flags) const {
    dma_buf_sync request{flags};
    must_control(fd.get(), DMA_BUF_IOCTL_SYNC, request, "DMA_BUF_IOCTL_SYNC");
  }

  ImageSpec spec_;
  std::size_t pitch_;
  std::size_t size_;
  std::byte* bytes_ = nullptr;
};

UniqueFd from_heap(std::size_t size) {
  const UniqueFd heap = open_allocator("/dev/dma_heap/system", O_RDONLY);
  dma_heap_allocation_data request{.len = size, .fd_flags = O_RDWR | O_CLOEXEC};
  must_control(heap.get(), DMA_HEAP_IOCTL_ALLOC, request, "DMA_HEAP_IOCTL_ALLOC");
  return UniqueFd(static_cast<int>(request.fd));
}

UniqueFd from_memory_file(std::size_t size) {
  const UniqueFd device = open_allocator("/dev/udmabuf", O_RDWR);
  const UniqueFd file(memfd_create("udmabuf", MFD_CLOEXEC | MFD_ALLOW_SEALING));
  check(ftruncate(file.get(), static_cast<off_t>(size)) == 0 &&
            fcntl(file.get(), F_ADD_SEALS, F_SEAL_SHRINK) == 0,
        "the kernel made no sealed memory file of {} bytes", size);
  udmabuf_create request{static_cast<std::uint32_t>(file.get()), UDMABUF_FLAGS_CLOEXEC, 0, size};
  UniqueFd dma_buf(ioctl(device.get(), UDMABUF_CREATE, &request));
  check(dma_buf.get() >= 0, "UDMABUF_CREATE failed: {}", std::strerror(errno));
  return dma_buf;
}

}  // namespace

std::unique_ptr<Buffer> allocate_in_heap(const ImageSpec& spec) {
  return std::make_unique<MappedBuffer>(spec, from_heap);
}

std::unique_ptr<Buffer> allocate_udmabuf(const ImageSpec& spec) {
  return std::make_unique<MappedBuffer>(spec, from_memory_file);
}

}  // namespace interop::drm
