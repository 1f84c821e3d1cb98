#pragma once

#include <memory>

#include "interop/gl_image.h"

namespace interop {

// For cases about synchronisation, which work on either kind of image.
struct ImageSource {
  std::string_view name;
  std::unique_ptr<GlImage> (*make)(Interop& interop, const Format& format, Extent extent);
};

// With optimal tiling.
std::unique_ptr<GlImage> make_opaque_image(Interop& interop, const Format& format, Extent extent);
// With the first modifier that both sides list.
std::unique_ptr<GlImage> make_dma_buf_image(Interop& interop, const Format& format, Extent extent);

inline constexpr ImageSource kOpaqueImages{"opaque", make_opaque_image};
inline constexpr ImageSource kDmaBufImages{"dmabuf", make_dma_buf_image};

}  // namespace interop
