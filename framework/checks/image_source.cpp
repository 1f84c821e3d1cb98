#include "checks/image_source.h"

#include "interop/dma_buf_image.h"
#include "interop/shared_image.h"

namespace interop {

std::unique_ptr<GlImage> ImageSource::make(Interop& interop, const Format& format,
                                           Extent extent) const {
  if (!dma_buf) {
    return std::make_unique<SharedImage>(interop, ImageSpec{.format = &format, .extent = extent});
  }
  const ImageSpec spec{.format = &format, .tiling = Tiling::modifier, .extent = extent};
  const std::uint64_t chosen = modifier ? *modifier : common_modifiers(interop, format).front();
  return std::make_unique<DmaBufImage>(interop, spec, chosen);
}

void ImageSource::for_each_layout(Interop& interop, const Format& format,
                                  const std::function<void(const ImageSource&)>& body) const {
  if (!dma_buf) {
    body(*this);
    return;
  }
  for_each_modifier(interop, common_modifiers(interop, format), [&](std::uint64_t each) {
    body({name, true, each});
  });
}

}  // namespace interop
