// An imported dma-buf as a renderbuffer, as a storage image, and through an sRGB view.
#include "checks/directions.h"
#include "harness/registry.h"
#include "interop/dma_buf_image.h"

namespace interop::dmabuf_uses {
namespace {

using gl::ImageTarget;

// As a compositor draws into the buffer that the screen will show.
void renderbuffer(Interop& interop, const ImageSpec& spec) {
  interop.require_sharing();
  for_each_modifier(interop, common_modifiers(interop, *spec.format), [&](std::uint64_t modifier) {
    DmaBufImage image(interop, spec, modifier, {.target = ImageTarget::renderbuffer});
    cross_to_vulkan(image);
  });
}

// Image units and views depend on the internal format, which is the driver's choice. So is whether
// the fourcc has a sized one at all, which `sample/storage` reports.
DmaBufImage with_immutable_storage(Interop& interop, const ImageSpec& spec, std::uint64_t modifier,
                                   DmaBufOptions options) {
  options.target = ImageTarget::texture_storage;
  return skip_if_refused([&] { return DmaBufImage(interop, spec, modifier, options); });
}

void require_internal_format(const gl::Texture& texture, GLenum wanted) {
  require(texture.internal_format() == wanted,
          "GL gives the EGL image another internal format than the table's");
}

void vulkan_stores(Interop& interop, const ImageSpec& spec) {
  for_each_modifier(interop, common_modifiers(interop, *spec.format), [&](std::uint64_t modifier) {
    DmaBufImage image(interop, spec, modifier, {.storage = true});
    image.fill_in_vulkan(0);
    image.fill(vulkan::kStore, 1);
    image.hand_to_gl();
    image.expect_in_gl();
  });
}

void gl_stores(Interop& interop, const ImageSpec& spec) {
  gl::require_texture(interop.gl(), spec);
  gl::require_use(interop.gl(), *spec.format, Use::storage);
  for_each_modifier(interop, common_modifiers(interop, *spec.format), [&](std::uint64_t modifier) {
    DmaBufImage image = with_immutable_storage(interop, spec, modifier, {.storage = true});
    require_internal_format(image.gl(), spec.format->gl.internal_format);
    image.fill_in_vulkan(0);
    image.hand_to_gl();
    image.fill(gl::kStore, 1);
    image.hand_to_vulkan();
    image.expect_in_vulkan();
  });
}

// A fourcc says nothing of sRGB, so Vulkan's sRGB image crosses under that of its UNORM twin.
std::vector<std::uint64_t> srgb_modifiers(Interop& interop, const ImageSpec& spec,
                                          const Format& twin) {
  interop.require_sharing();
  return common_modifiers(interop, *spec.format, twin.drm_fourcc, ImageTarget::texture_2d);
}

void srgb_view(Interop& interop, const ImageSpec& spec, const Format* twin) {
  for_each_modifier(interop, srgb_modifiers(interop, spec, *twin), [&](std::uint64_t modifier) {
    DmaBufImage image =
        with_immutable_storage(interop, spec, modifier, {.fourcc = twin->drm_fourcc});
    require_internal_format(image.gl(), twin->gl.internal_format);
    const gl::Texture viewed = image.exchange_gl(gl::make_view(image.gl(), *spec.format, 0, 0, 1));
    round_trip(image);
  });
}

void srgb_colorspace(Interop& interop, const ImageSpec& spec, const Format* twin) {
  interop.gl().display().require("EGL_EXT_image_gl_colorspace");
  for_each_modifier(interop, srgb_modifiers(interop, spec, *twin), [&](std::uint64_t modifier) {
    // The extension does not say which formats must take a colour space.
    DmaBufImage image = skip_if_refused([&] {
      return DmaBufImage(interop, spec, modifier,
                         {.fourcc = twin->drm_fourcc,
                          .attributes = {{EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_SRGB}}});
    });
    round_trip(image);
  });
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "dmabuf",
       .rules = {
           {"OES_EGL_image", "A renderbuffer that takes an EGL image renders into that image."},
           {"EXT_EGL_image_storage",
            "A texture that takes an EGL image as its storage is immutable, and so has views "
            "and can be bound to an image unit."},
           {"EGL_EXT_image_gl_colorspace",
            "An image in the sRGB colour space is decoded and encoded."}}});

  const auto spec_of = [](const Format* format) {
    return ImageSpec{.format = format, .tiling = Tiling::modifier, .extent = {131, 69}};
  };
  for (const Format& format : registry.formats()) {
    if (format.drm_fourcc == 0 || !format.plain()) {
      continue;
    }
    const ImageSpec spec = spec_of(&format);
    const Api api = kGlApis.at(format.vk_format % 2);
    group.add({spec, Api::gles, "renderbuffer"}, renderbuffer, spec);
    group.add({spec, api, "store", "vulkan"}, vulkan_stores, spec);
    if (possible(format, api, Use::storage)) {
      group.add({spec, api, "store", "gl"}, gl_stores, spec);
    }
  }
  // The one pair that both GL and GLES have.
  const Format* srgb = find_format(registry.formats(), "R8G8B8A8_SRGB");
  const Format* twin = find_format(registry.formats(), "R8G8B8A8_UNORM");
  for (const Api api : kGlApis) {
    if (srgb != nullptr && twin != nullptr && twin->drm_fourcc != 0) {
      group.add({spec_of(srgb), api, "srgb", "view"}, srgb_view, spec_of(srgb), twin);
      group.add({spec_of(srgb), api, "srgb", "colorspace"}, srgb_colorspace, spec_of(srgb), twin);
    }
  }
}

}  // namespace interop::dmabuf_uses
