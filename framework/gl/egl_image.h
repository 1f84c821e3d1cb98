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

// Whether EGL lists the format, or cannot be asked. Skips the case if it imports no dma-bufs.
bool may_import(const Display& display, std::uint32_t fourcc);

using ImageAttributes = std::map<EGLint, EGLint>;

// With a descriptor for each plane, or one for all. The implicit modifier is left unsaid.
ImageAttributes dma_buf_attributes(const std::array<int, 4>& fds, std::uint32_t fourcc,
                                   Extent extent, const DmaBufLayout& layout);
ImageAttributes dma_buf_attributes(int fd, std::uint32_t fourcc, Extent extent,
                                   const DmaBufLayout& layout);

// How GL takes an EGLImage.
enum class ImageTarget { texture_2d, texture_storage, external, renderbuffer };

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
  // Throws Refusal if there is no image or GL does not take it, but Declined for a renderbuffer.
  // Skips the case without the target.
  [[nodiscard]] Texture to_texture(Context& context, const ImageSpec& spec,
                                   ImageTarget target) const;
  // The same for a texture or renderbuffer that exists, and is not immutable.
  void give_to(Texture& texture, ImageTarget target) const;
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
