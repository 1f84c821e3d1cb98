// The dma-bufs that a script declares.
#pragma once

#include "interop/dma_buf_image.h"
#include "sequences/script.h"

namespace interop::sequences {

gl::ImageTarget target_of(const DmaBuf& dma_buf);

// Calls `body` with each modifier that the script leaves open, or once with none.
void for_each_open_modifier(Interop& interop, const Script& script,
                            const std::function<void(std::optional<std::uint64_t>)>& body);

// What a script as a whole asks of one of them.
struct DmaBufWishes {
  std::optional<std::uint64_t> modifier{};  // if it leaves its own open, and can have this one
  bool storage = false;
};

// Vulkan holds it. Skips the case if the driver does not offer such an image.
std::unique_ptr<DmaBufImage> make_dma_buf(Interop& interop, const Declaration& declared,
                                          const DmaBufWishes& wishes);

}  // namespace interop::sequences
