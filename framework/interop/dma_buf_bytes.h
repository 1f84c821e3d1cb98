#pragma once

#include <span>

#include "interop/interop.h"

namespace interop {

// A dma-buf that Vulkan exports from a buffer, so that no driver has a say in where an image's
// bytes lie. Between the calls it is the importer's, which must have finished before each.
class DmaBufBytes {
 public:
  DmaBufBytes(Interop& interop, std::size_t size);

  [[nodiscard]] const UniqueFd& fd() const { return fd_; }
  void write(std::span<const std::byte> bytes);
  // After a write.
  void read(std::span<std::byte> bytes);

 private:
  void take();
  void give();

  vulkan::Buffer buffer_;
  UniqueFd fd_;
  Gate gate_{Method::host_wait};
  bool given_ = false;
};

}  // namespace interop
