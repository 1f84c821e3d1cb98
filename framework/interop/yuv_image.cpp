#include "interop/yuv_image.h"

#include "format/own_formats.h"
#include "format/rows.h"
#include "gl/framebuffer.h"
#include "gl/program.h"
#include "gl/readers.h"
#include "interop/mismatch.h"

namespace interop {
namespace {

// In pixels, so that the pitches of the planes keep their ratio and are multiples of 256 bytes.
constexpr Extent kYuvAlignment{512, 64};

}  // namespace

gl::ImageAttributes yuv_hints(const YuvConversion& conversion) {
  constexpr std::array kSpaces{EGL_ITU_REC601_EXT, EGL_ITU_REC709_EXT, EGL_ITU_REC2020_EXT};
  return {{EGL_YUV_COLOR_SPACE_HINT_EXT, kSpaces.at(static_cast<std::size_t>(conversion.matrix))},
          {EGL_SAMPLE_RANGE_HINT_EXT,
           conversion.full_range ? EGL_YUV_FULL_RANGE_EXT : EGL_YUV_NARROW_RANGE_EXT}};
}

YuvTexture::YuvTexture(Interop& interop, gl::EglImage image, Extent extent)
    : interop_(interop),
      image_(std::move(image)),
      texture_(image_.to_texture(
          interop.gl(), {.format = &rgba8_format(), .tiling = Tiling::modifier, .extent = extent},
          gl::ImageTarget::external)) {}

void YuvTexture::draw_into(const gl::Texture& target) const {
  const gl::Framebuffer framebuffer(target);
  const gl::Program program(interop_.gl(),
                            {.shader = "external.frag",
                             .defines = "#extension GL_OES_EGL_image_external_essl3 : require"});
  program.set("size", target.spec().extent.width, target.spec().extent.height);
  texture_.bind_for_sampling();  // which also obliges GL to see new contents
  gl::draw_cover();
  interop_.gl().check_errors("sampling the external texture");
}

YuvConversion YuvTexture::expect(const YuvFrame& frame, const YuvConversion& hinted) const {
  gl::Texture picture(interop_.gl(), {.format = &rgba8_format(), .extent = frame.extent()});
  draw_into(picture);
  const Texels actual = gl::read_pixels(picture, {});
  interop_.step("GL samples the external texture");
  if (!interop_.judges_data()) {
    return hinted;
  }
  const Reference wanted = frame.rgb(hinted);
  if (!wrong_texels(actual, wanted).empty()) {
    for (const YuvConversion& other : kYuvConversions) {
      if (wrong_texels(actual, frame.rgb(other)).empty()) {
        return other;
      }
    }
    expect_texels(interop_, {"GL", fmt::format("the YUV image, as {} or any other", hinted.name)},
                  actual, wanted);
  }
  return hinted;
}

YuvPlanes::YuvPlanes(Interop& interop, const YuvFormat& format, Extent extent,
                     bool separate_buffers)
    : interop_(interop),
      format_(format),
      extent_(extent),
      seed_(interop.next_seed()),
      layout_{linear_modifier_for_egl(interop, format.fourcc, gl::ImageTarget::external)} {
  for (const YuvFormat::Plane& plane : format.planes) {
    if (separate_buffers || sizes_.empty()) {
      sizes_.push_back(0);
    }
    const std::size_t pitch =
        round_up(extent.width, kYuvAlignment.width) / plane.block.width * plane.bytes;
    layout_.planes.at(layout_.plane_count++) = {sizes_.back(), pitch};
    sizes_.back() += pitch * round_up(extent.height, kYuvAlignment.height) / plane.block.height;
  }
  for (const std::size_t size : sizes_) {
    buffers_.emplace_back(interop, size);
  }
}

YuvFrame YuvPlanes::fill(unsigned pass) {
  YuvFrame frame(format_, extent_, {pass, seed_});
  for (std::size_t buffer = 0; buffer < buffers_.size(); ++buffer) {
    std::vector<std::byte> bytes(sizes_[buffer]);
    for (std::size_t plane = 0; plane < layout_.plane_count; ++plane) {
      if (buffer_of(plane) == buffer) {
        const auto [offset, pitch] = layout_.planes.at(plane);
        place_rows(frame.plane(plane), &bytes[offset], pitch);
      }
    }
    buffers_[buffer].write(bytes);
  }
  interop_.step(fmt::format("Vulkan writes the bytes of {}", format_.name));
  return frame;
}

gl::ImageAttributes YuvPlanes::attributes(gl::ImageAttributes hints) const {
  std::array<int, 4> fds{};
  for (std::size_t plane = 0; plane < layout_.plane_count; ++plane) {
    fds.at(plane) = buffers_[buffer_of(plane)].fd().get();
  }
  hints.merge(gl::dma_buf_attributes(fds, format_.fourcc, extent_, layout_));
  return hints;
}

YuvTexture YuvPlanes::import(const gl::ImageAttributes& hints) const {
  const gl::Display& display = interop_.gl().display();
  gl::EglImage image(display, attributes(hints));
  require(image.error() != EGL_BAD_ACCESS, "EGL does not support the planes' pitches or offsets");
  // Without the modifiers extension, trying is the only way to ask for a fourcc.
  require(image.error() != EGL_BAD_MATCH || display.has("EGL_EXT_image_dma_buf_import_modifiers"),
          "EGL does not support the fourcc");
  // No error is named for hardware that needs its planes in one buffer.
  require(image.error() == EGL_SUCCESS || buffers_.size() == 1,
          "EGL refuses planes in several buffers with {}", gl::egl_error_name(image.error()));
  check(image.error() == EGL_SUCCESS, "EGL lists {}, but importing its linear planes raised {}",
        format_.name, gl::egl_error_name(image.error()));
  // In those two situations GL may be the one to refuse (OES_EGL_image_external).
  const auto make = [&] { return YuvTexture(interop_, std::move(image), extent_); };
  return buffers_.size() > 1 || !display.has("EGL_EXT_image_dma_buf_import_modifiers")
             ? skip_if_refused(make)
             : make();
}

}  // namespace interop
