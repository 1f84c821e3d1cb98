#include "checks/image_source.h"

#include "interop/dma_buf_image.h"
#include "interop/shared_image.h"

namespace interop {

std::unique_ptr<GlImage> make_opaque_image(Interop& interop, const Format& format, Extent extent) {
  return std::make_unique<SharedImage>(interop, ImageSpec{.format = &format, .extent = extent});
}

std::unique_ptr<GlImage> make_dma_buf_image(Interop& interop, const Format& format, Extent extent) {
  const std::uint64_t modifier = common_modifiers(interop, format).front();
  return std::make_unique<DmaBufImage>(
      interop, ImageSpec{.format = &format, .tiling = Tiling::modifier, .extent = extent},
      modifier);
}

}  // namespace interop
