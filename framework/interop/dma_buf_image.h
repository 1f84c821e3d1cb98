// Images that cross as a dma-buf.
#pragma once

#include <functional>

#include "gl/egl_image.h"
#include "interop/gl_image.h"

namespace interop {

// The modifiers that both sides list for a format. `fourcc` is the one that EGL will be given.
// Skips the case if there is none.
std::vector<std::uint64_t> common_modifiers(Interop& interop, const Format& format,
                                            std::uint32_t fourcc, gl::ImageTarget target);
// For its own fourcc and a 2D texture.
std::vector<std::uint64_t> common_modifiers(Interop& interop, const Format& format);

// Runs `body` for each of them, and notes in the result which were tried. Skips if `body` does for
// all.
void for_each_modifier(Interop& interop, const std::vector<std::uint64_t>& modifiers,
                       const std::function<void(std::uint64_t)>& body);

// A Vulkan image with a modifier, in exported memory.
struct ExportedDmaBuf {
  DmaBufLayout layout;
  UniqueFd fd;
};

vulkan::ImageOptions dma_buf_options(Interop& interop, const DmaBufLayout& layout);
ExportedDmaBuf allocate_dma_buf(vulkan::Image& image, std::uint64_t modifier);

// Handovers are by host wait unless the case has chosen a fence: GL's semaphores are for memory
// objects.
class DmaBufImage : public GlImage {
 public:
  // Vulkan exports, and EGL imports.
  DmaBufImage(Interop& interop, const ImageSpec& spec, std::uint64_t modifier,
              gl::ImageTarget target = gl::ImageTarget::texture_2d);
  // GL exports, with a modifier of its own choice, and Vulkan imports. GL holds the image first.
  static std::unique_ptr<DmaBufImage> exported_by_gl(Interop& interop, const ImageSpec& spec);
  ~DmaBufImage() override { finish_and_delete_in_gl(); }

  // The application's own descriptor, which no import takes.
  ExportedDmaBuf dma_buf;

 private:
  DmaBufImage(Interop& interop, gl::Texture texture, gl::EglImage image,
              gl::EglImage::Export exported);

  std::optional<gl::EglImage> egl_image_;
};

}  // namespace interop
