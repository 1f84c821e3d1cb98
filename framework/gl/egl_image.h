// EGL_EXT_image_dma_buf_import with modifiers, and EGL_MESA_image_dma_buf_export.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "base/dma_buf.h"
#include "base/fd.h"
#include "gl/texture.h"

namespace interop::gl {

struct Modifier {
  std::uint64_t value;
  bool external_only;
};

// Skips the case without the extensions. Empty if EGL does not list the format.
std::vector<Modifier> list_modifiers(const Display& display, std::uint32_t fourcc);

using ImageAttributes = std::map<EGLint, EGLint>;

ImageAttributes dma_buf_attributes(int fd, std::uint32_t fourcc, Extent extent,
                                   const DmaBufLayout& layout);

// How a texture takes an EGLImage.
enum class ImageTarget { texture_2d, texture_storage, external };

class EglImage {
 public:
  struct Export {
    std::uint32_t fourcc;
    DmaBufLayout layout;
    UniqueFd fd;
  };

  // Check error() after this one. The descriptor stays the caller's.
  EglImage(const Display& display, const ImageAttributes& attributes,
           EGLClientBuffer must_be_null = nullptr);
  // For export. Skips the case without the extensions.
  explicit EglImage(const Texture& texture);

  [[nodiscard]] EGLint error() const { return error_; }
  // Fails the case if the image or the texture could not be made. Skips it if GL lacks the target,
  // or refuses an odd layout: one that no driver chose.
  [[nodiscard]] Texture to_texture(Context& context, const ImageSpec& spec, ImageTarget target,
                                   bool odd_layout = false) const;
  // Skips the case if the image has no explicit modifier, or its planes lie in several buffers.
  [[nodiscard]] Export export_dma_buf() const;

 private:
  struct Destroy {
    EGLDisplay display;
    void operator()(EGLImageKHR image) const { eglDestroyImageKHR(display, image); }
  };

  std::unique_ptr<void, Destroy> image_;
  EGLint error_ = EGL_SUCCESS;
};

}  // namespace interop::gl
