// Dma-bufs that neither Vulkan nor GL allocated.
#pragma once

#include <functional>
#include <memory>

#include "base/dma_buf.h"
#include "base/fd.h"
#include "format/image_spec.h"

namespace interop::drm {

// One 2D image.
class Buffer {
 public:
  Buffer() = default;
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  virtual ~Buffer() = default;

  // On the CPU, while no API uses the buffer.
  void write(const Texels& texels) {
    write_slowly(texels, [] {});
  }
  // `delay` runs when the access has begun.
  virtual void write_slowly(const Texels& texels, const std::function<void()>& delay) = 0;
  virtual Texels read() = 0;

  UniqueFd fd;
  DmaBufLayout layout;
};

// Linear, in system memory. They skip the case if the allocator's device cannot be opened.
std::unique_ptr<Buffer> allocate_in_heap(const ImageSpec& spec);
std::unique_ptr<Buffer> allocate_udmabuf(const ImageSpec& spec);

}  // namespace interop::drm
