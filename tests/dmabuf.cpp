// Images cross as a dma-buf, with every modifier that both sides list.
#include <algorithm>

#include "checks/directions.h"
#include "harness/registry.h"
#include "interop/dma_buf_image.h"

namespace interop::dmabuf {
namespace {

using gl::ImageTarget;

template <typename Body>
void with_each_modifier(Interop& interop, const ImageSpec& spec, ImageTarget target, Body body) {
  for_each_modifier(interop,
                    common_modifiers(interop, *spec.format, spec.format->drm_fourcc, target),
                    [&](std::uint64_t modifier) {
                      DmaBufImage image(interop, spec, modifier, {.target = target});
                      body(image);
                    });
}

// The second pass shows a copy that GL keeps of the first.
void sample_twice(GlImage& image, const vulkan::Writer& writer) {
  for (const unsigned pass : {1, 2}) {
    image.fill(writer, pass);
    image.hand_to_gl();
    image.expect_in_gl();
    image.hand_to_vulkan();
  }
}

void sample(Interop& interop, const ImageSpec& spec, ImageTarget target,
            const vulkan::Writer& writer) {
  with_each_modifier(interop, spec, target, [&](GlImage& image) { sample_twice(image, writer); });
}

// On desktop GL, mpv imports each plane of a video frame in this way.
std::string_view who_uses_storage(Api api, const Format& format) {
  constexpr std::array<std::string_view, 5> kPlanes{"R8_UNORM", "R8G8_UNORM", "R16_UNORM",
                                                    "R16G16_UNORM", "R8G8B8A8_UNORM"};
  return api == Api::gl && std::ranges::count(kPlanes, format.name) != 0 ? "mpv" : "";
}

// Immutable storage needs a sized internal format, and GL need not have one for every fourcc.
void sample_from_storage(Interop& interop, const ImageSpec& spec) {
  const auto experiment = [spec](Interop& trial) {
    const std::uint64_t modifier = common_modifiers(trial, *spec.format).front();
    try {
      const DmaBufImage ordinary(trial, spec, modifier);
    } catch (const Failure&) {
      return;  // the refusal is not about the storage
    }
    const DmaBufImage immutable(trial, spec, modifier, {.target = ImageTarget::texture_storage});
  };
  interop.answer_for_premises();
  interop.assume({fmt::format("{} has a sized format for a dma-buf of {}", name_of(interop.api()),
                              spec.format->name),
                  experiment, std::string(who_uses_storage(interop.api(), *spec.format))});
  sample(interop, spec, ImageTarget::texture_storage, vulkan::kUpload);
}

void overwrite(Interop& interop, const ImageSpec& spec, ImageTarget target,
               const gl::Writer& writer, bool partial) {
  with_each_modifier(interop, spec, target, [&](GlImage& image) {
    image.fill_in_vulkan(0);
    image.hand_to_gl();
    const Patch whole = writer.content(spec, image.pass(1));
    image.write(writer, partial ? inner_box(whole) : whole);
    image.hand_to_vulkan();
    image.expect_in_vulkan();
  });
}

void gl_exports(Interop& interop, const ImageSpec& spec, bool vulkan_writes) {
  const auto image = DmaBufImage::exported_by_gl(interop, spec);
  image->fill(gl::kUpload, 0);
  image->hand_to_vulkan();
  if (vulkan_writes) {
    sample_twice(*image, vulkan::kUpload);
  } else {
    image->expect_in_vulkan();
    image->hand_to_gl();
    cross_back(*image, 1);
  }
}

void add_image_cases(Group& group, const Format& format, Api api) {
  // Large enough for a modifier's tiles and compression.
  const ImageSpec spec{.format = &format, .tiling = Tiling::modifier, .extent = {131, 69}};
  for (const vulkan::Writer& writer : {vulkan::kUpload, vulkan::kClear, vulkan::kRender}) {
    group.add({spec, api, "vulkan_exports", "sample", writer}, sample, spec,
              ImageTarget::texture_2d, writer);
  }
  group.add({spec, api, "vulkan_exports", "sample", "storage"}, sample_from_storage, spec);
  if (api == Api::gles) {
    group.add({spec, api, "vulkan_exports", "sample", "external"}, sample, spec,
              ImageTarget::external, vulkan::kUpload);
  }
  for (const gl::Writer& writer : {gl::kClear, gl::kDraw}) {
    group.add({spec, api, "vulkan_exports", "overwrite", writer}, overwrite, spec,
              ImageTarget::texture_2d, writer, false);
  }
  group.add({spec, api, "vulkan_exports", "overwrite", "partial"}, overwrite, spec,
            ImageTarget::texture_2d, gl::kDraw, true);
  if (format.support(api).texture.possible()) {
    group.add({spec, api, "gl_exports", "sample"}, gl_exports, spec, true);
    group.add({spec, api, "gl_exports", "overwrite"}, gl_exports, spec, false);
  }
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "dmabuf",
       .summary = "For each format with a fourcc and each modifier that both sides list, either "
                  "side exports and the other "
                  "imports. 2D and external textures, explicit pitches and offsets, NV12 and P010 "
                  "plane by plane, YUV and padded fourccs, buffers from GBM and the kernel, "
                  "renderbuffers, storage, sRGB, descriptors and errors.",
       .rules = {{"EGL_EXT_image_dma_buf_import_modifiers, section 2.5.3",
                  "Each listed format and modifier can be imported, as a 2D texture unless it is "
                  "external-only."},
                 {"EGL_MESA_image_dma_buf_export",
                  "The exported fourcc, modifier, pitches and offsets describe the image."},
                 {"Vulkan, VK_EXT_image_drm_format_modifier",
                  "An image has the modifier that it was created with, and the plane layouts that "
                  "it reports."}}});

  for (const Format& format : registry.formats()) {
    for (const Api api : kGlApis) {
      if (format.drm_fourcc != 0 && format.plain()) {
        add_image_cases(group, format, api);
      }
    }
  }
}

}  // namespace interop::dmabuf
