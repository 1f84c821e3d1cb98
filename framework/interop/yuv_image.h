// YUV frames that EGL imports as one image, and that GLES samples as an external texture.
#pragma once

#include <deque>

#include "format/yuv_frame.h"
#include "interop/dma_buf_bytes.h"
#include "interop/dma_buf_image.h"

namespace interop {

// Even both ways, and no multiple of a tile or of the frames' chroma cells.
inline constexpr Extent kYuvExtent{134, 74};

gl::ImageAttributes yuv_hints(const YuvConversion& conversion);

class YuvTexture {
 public:
  // Throws Refusal if there is no image, or GL does not take it.
  YuvTexture(Interop& interop, gl::EglImage image, Extent extent);
  YuvTexture(const YuvTexture&) = delete;
  YuvTexture& operator=(const YuvTexture&) = delete;
  ~YuvTexture() { glFinish(); }

  // Over the whole of an RGBA8 texture of the same size.
  void draw_into(const gl::Texture& target) const;
  // Fails the case unless GL samples the frame under some conversion, which it returns: the hinted
  // one if that fits. EGL need not follow hints.
  YuvConversion expect(const YuvFrame& frame, const YuvConversion& hinted) const;

 private:
  Interop& interop_;
  gl::EglImage image_;
  gl::Texture texture_;
};

// Linear planes with generous alignment, as a decoder leaves them.
class YuvPlanes {
 public:
  // Skips the case unless EGL may import the fourcc with linear planes.
  YuvPlanes(Interop& interop, const YuvFormat& format, Extent extent,
            bool separate_buffers = false);

  // GL must have finished with the planes.
  YuvFrame fill(unsigned pass);
  [[nodiscard]] gl::ImageAttributes attributes(gl::ImageAttributes hints = {}) const;
  // Skips the case if EGL refuses in a way that the extension allows.
  [[nodiscard]] YuvTexture import(const gl::ImageAttributes& hints) const;

 private:
  [[nodiscard]] std::size_t buffer_of(std::size_t plane) const {
    return std::min(plane, sizes_.size() - 1);
  }

  Interop& interop_;
  YuvFormat format_;
  Extent extent_;
  std::uint32_t seed_;
  DmaBufLayout layout_;
  std::vector<std::size_t> sizes_;
  std::deque<DmaBufBytes> buffers_;
};

}  // namespace interop
