// Vulkan's image has alpha, and EGL is told that those bits are unused, as for an opaque window.
#include "format/effects.h"
#include "harness/registry.h"
#include "interop/dma_buf_image.h"
#include "interop/mismatch.h"

namespace interop::dmabuf_padded {
namespace {

using gl::ImageTarget;

void expect_colour(DmaBufImage& image, std::string_view api, const Texels& actual) {
  const Reference& written = image.model().parts().at({}).now;
  expect_texels(image.interop(), {api, "the image as " + image.spec().format->padded_name}, actual,
                {without_alpha(written.texels), written.roundings});
}

void cross(Interop& interop, const ImageSpec& spec, ImageTarget target, bool gl_writes) {
  interop.require_sharing();
  const std::uint32_t fourcc = spec.format->padded_fourcc;
  for_each_modifier(
      interop, common_modifiers(interop, *spec.format, fourcc, target),
      [&](std::uint64_t modifier) {
        DmaBufImage image(interop, spec, modifier, {.target = target, .fourcc = fourcc});
        image.fill_in_vulkan(0);
        image.hand_to_gl();
        if (gl_writes) {
          image.fill(gl::kDraw, 1);
        }
        // Also after GL's own write, whose alpha was not 1.
        expect_colour(image, "GL", gl::fetch(image.gl(), {}));
        image.hand_to_vulkan();
        expect_colour(image, "Vulkan", without_alpha(vulkan::download(image.vulkan(), {})));
      });
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "dmabuf",
       .rules = {
           {"drm_fourcc.h, and OpenGL 4.6, table 15.1",
            "The X of a fourcc is unused bits, and a texture without alpha samples it as 1."}}});

  for (const Format& format : registry.formats()) {
    if (format.padded_fourcc == 0) {
      continue;
    }
    const ImageSpec spec{.format = &format, .tiling = Tiling::modifier, .extent = {131, 69}};
    for (const Api api : kGlApis) {
      group.add({spec, api, "padded", format.padded_name, "sample"}, cross, spec,
                ImageTarget::texture_2d, false);
      group.add({spec, api, "padded", format.padded_name, "overwrite"}, cross, spec,
                ImageTarget::texture_2d, true);
    }
    group.add({spec, Api::gles, "padded", format.padded_name, "external"}, cross, spec,
              ImageTarget::external, false);
  }
}

}  // namespace interop::dmabuf_padded
