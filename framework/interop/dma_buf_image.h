// Images that cross as a dma-buf.
#pragma once

#include "gl/egl_image.h"
#include "interop/gl_image.h"
#include "interop/modifiers.h"

namespace interop {

// A dma-buf with an image in it.
struct ExportedDmaBuf {
  DmaBufLayout layout;
  UniqueFd fd;
};

vulkan::ImageOptions dma_buf_options(Interop& interop, const DmaBufLayout& layout);
// For an image that was created with these modifiers to choose from.
ExportedDmaBuf allocate_dma_buf(vulkan::Image& image, const std::vector<std::uint64_t>& modifiers);

// For a layout or memory that the paired driver did not choose, and so may refuse.
template <typename Import>
auto skip_if_refused(Import import) {
  try {
    return import();
  } catch (const Refusal& refusal) {
    throw Skip(refusal.record().says);
  }
}

struct DmaBufOptions {
  gl::ImageTarget target = gl::ImageTarget::texture_2d;
  std::uint32_t fourcc = 0;          // for EGL, if not the format's own
  gl::ImageAttributes attributes{};  // further ones
  bool storage = false;              // see vulkan::ImageOptions, as for the next
  std::vector<std::uint64_t> other_modifiers{};
};

// Handovers are by host wait unless the case has chosen a fence: GL's semaphores are for memory
// objects.
class DmaBufImage : public GlImage {
 public:
  // Vulkan exports, and EGL imports.
  DmaBufImage(Interop& interop, const ImageSpec& spec, std::uint64_t modifier,
              const DmaBufOptions& options = {});
  // Both import. Vulkan may write first; to keep the contents, hand the image to it instead.
  DmaBufImage(Interop& interop, const ImageSpec& spec, ExportedDmaBuf imported,
              DmaBufOptions options = {});
  // GL exports, with a modifier of its own choice, and Vulkan imports. GL holds the image first.
  static std::unique_ptr<DmaBufImage> exported_by_gl(Interop& interop, const ImageSpec& spec);
  // GBM allocates, and both import. Skips the case if either refuses.
  static std::unique_ptr<DmaBufImage> allocated_by_gbm(Interop& interop, const ImageSpec& spec,
                                                       std::uint64_t modifier,
                                                       const DmaBufOptions& options);
  ~DmaBufImage() override { finish_and_delete_in_gl(); }

  // Not in a control run.
  const gl::EglImage& egl_image();
  // Its siblings live on. The next call of egl_image() imports the dma-buf again.
  void destroy_egl_image() { egl_image_.reset(); }
  void add_to(Cargo& cargo) override;

  // The application's own descriptor, which no import takes.
  ExportedDmaBuf dma_buf;

 private:
  DmaBufImage(Interop& interop, gl::Texture texture, gl::EglImage image,
              gl::EglImage::Export exported);
  void import_in_egl();

  DmaBufOptions options_;
  std::optional<gl::EglImage> egl_image_;
};

}  // namespace interop
