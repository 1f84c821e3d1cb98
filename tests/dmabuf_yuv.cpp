// EGL imports YUV as one image, and GLES samples it as RGB.
#include "harness/registry.h"
#include "interop/yuv_image.h"

namespace interop::dmabuf_yuv {
namespace {

// What players use most. These meet every hint.
constexpr std::array<std::string_view, 3> kCommonFourccs{"NV12", "P010", "YUYV"};
constexpr Extent kFullHd{1920, 1080};

// The second pass shows a converted copy that GL keeps of the first.
YuvConversion sample_twice(YuvPlanes& planes, const gl::ImageAttributes& hints,
                           const YuvConversion& likely) {
  const YuvFrame first = planes.fill(0);
  const YuvTexture texture = planes.import(hints);
  const YuvConversion found = texture.expect(first, likely);
  return texture.expect(planes.fill(1), found);
}

void sample(Interop& interop, const YuvFormat* format, Extent extent, bool separate_buffers) {
  YuvPlanes planes(interop, *format, extent, separate_buffers);
  interop.note(fmt::format("Converted as {}",
                           sample_twice(planes, yuv_hints(kBt709Narrow), kBt709Narrow).name));
}

void without_hints(Interop& interop, const YuvFormat* format) {
  YuvPlanes planes(interop, *format, kYuvExtent);
  interop.note(
      fmt::format("Converted as {}", sample_twice(planes, {}, kYuvConversions.front()).name));
}

void hinted(Interop& interop, const YuvFormat* format, const YuvConversion& conversion) {
  YuvPlanes planes(interop, *format, kYuvExtent);
  const YuvConversion found = sample_twice(planes, yuv_hints(conversion), conversion);
  if (found.name != conversion.name) {
    interop.warn("EGL was hinted {}, and converts as {}", conversion.name, found.name);
  }
}

// Nothing says how chroma is reconstructed, so any siting may move it by less than a sample.
void sited(Interop& interop, const YuvFormat* format, EGLint horizontal, EGLint vertical) {
  YuvPlanes planes(interop, *format, kYuvExtent);
  gl::ImageAttributes hints = yuv_hints(kBt709Narrow);
  hints[EGL_YUV_CHROMA_HORIZONTAL_SITING_HINT_EXT] = horizontal;
  hints[EGL_YUV_CHROMA_VERTICAL_SITING_HINT_EXT] = vertical;
  sample_twice(planes, hints, kBt709Narrow);
}

// The attribute gets an unknown value if it is a hint, and is otherwise left out.
void error(Interop& interop, const YuvFormat* format, EGLint attribute, EGLint due) {
  const YuvPlanes planes(interop, *format, kYuvExtent);
  gl::ImageAttributes attributes = planes.attributes();
  if (attributes.erase(attribute) == 0) {
    attributes[attribute] = EGL_WIDTH;
  }
  const EGLint raised = gl::EglImage(interop.gl().display(), attributes).error();
  require(raised != EGL_BAD_MATCH && raised != EGL_BAD_ACCESS,
          "EGL does not support the fourcc or its layout");
  gl::expect_egl_error(raised, due, "the import");
}

// Vulkan's own image of two planes, with each modifier.
void vulkan_exports(Interop& interop, const ImageSpec& spec, const YuvFormat* yuv) {
  interop.require_sharing();
  const auto modifiers =
      common_modifiers(interop, *spec.format, yuv->fourcc, gl::ImageTarget::external);
  for_each_modifier(interop, modifiers, [&](std::uint64_t modifier) {
    vulkan::Image image(interop.vulkan(), spec, dma_buf_options(interop, {.modifier = modifier}));
    const ExportedDmaBuf dma_buf = allocate_dma_buf(image, {modifier});
    const YuvFrame frame(*yuv, spec.extent, {0, interop.next_seed()});
    for (std::size_t plane = 0; const Part part : spec.parts()) {
      vulkan::upload(image,
                     {frame.plane(plane++).reinterpreted(spec.format->layout(part.aspect)), part});
    }
    Gate gate(Method::host_wait);
    gate.open_in_vulkan(interop.vulkan());
    gate.vulkan_gives({.images = {{&image}}});
    gl::ImageAttributes attributes = yuv_hints(kBt709Narrow);
    attributes.merge(
        gl::dma_buf_attributes(dma_buf.fd.get(), yuv->fourcc, spec.extent, dma_buf.layout));
    gl::EglImage imported(interop.gl().display(), attributes);
    check(imported.error() == EGL_SUCCESS, "importing Vulkan's {} raised {}", yuv->name,
          gl::egl_error_name(imported.error()));
    YuvTexture(interop, std::move(imported), spec.extent).expect(frame, kBt709Narrow);
  });
}

template <typename... Words>
CaseName named(const YuvFormat& format, const Words&... words) {
  return {Parameter{"format", format.name}, Tiling::linear, Api::gles, "yuv", words...};
}

void add_hint_cases(Group& group, const YuvFormat& format) {
  group.add(named(format, "hints", "none"), without_hints, &format);
  for (const YuvConversion& conversion : kYuvConversions) {
    group.add(named(format, "hints", conversion.name), hinted, &format, conversion);
  }
  constexpr EGLint kOn = EGL_YUV_CHROMA_SITING_0_EXT;
  constexpr EGLint kBetween = EGL_YUV_CHROMA_SITING_0_5_EXT;
  group.add(named(format, "siting", "top_left"), sited, &format, kOn, kOn);
  group.add(named(format, "siting", "left"), sited, &format, kOn, kBetween);
  group.add(named(format, "siting", "top"), sited, &format, kBetween, kOn);
  group.add(named(format, "siting", "center"), sited, &format, kBetween, kBetween);
  for (const auto& [word, hint] : {std::pair{"color_space", EGL_YUV_COLOR_SPACE_HINT_EXT},
                                   {"sample_range", EGL_SAMPLE_RANGE_HINT_EXT},
                                   {"horizontal_siting", EGL_YUV_CHROMA_HORIZONTAL_SITING_HINT_EXT},
                                   {"vertical_siting", EGL_YUV_CHROMA_VERTICAL_SITING_HINT_EXT}}) {
    group.add(named(format, "error", word), error, &format, hint, EGL_BAD_ATTRIBUTE);
  }
  if (format.planes.size() > 1) {
    group.add(named(format, "error", "no_chroma_fd"), error, &format, EGL_DMA_BUF_PLANE1_FD_EXT,
              EGL_BAD_PARAMETER);
  }
  group.add(named(format, "large", "1920x1080"), sample, &format, kFullHd, false);
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "dmabuf",
       .rules = {{"OES_EGL_image_external, section 3.7.14",
                  "Sampling turns YUV into RGB, with alpha 1 if the image has none, and sees the "
                  "contents as of the last bind."},
                 {"EGL_EXT_image_dma_buf_import, section 2.5.1",
                  "Each plane has its own descriptor, offset and pitch. The hints choose the "
                  "conversion, or the closest that the driver has."}}});

  for (const YuvFormat& yuv : registry.formats().yuv) {
    group.add(named(yuv, "sample"), sample, &yuv, kYuvExtent, false);
    if (yuv.planes.size() > 1) {
      group.add(named(yuv, "separate_buffers"), sample, &yuv, kYuvExtent, true);
    }
    if (std::ranges::count(kCommonFourccs, yuv.name) != 0) {
      add_hint_cases(group, yuv);
    }
    for (const Format& format : registry.formats()) {
      if (format.drm_fourcc == yuv.fourcc && format.has(Aspect::luma)) {
        ImageSpec spec{.format = &format, .tiling = Tiling::modifier, .extent = kYuvExtent};
        group.add({spec, Api::gles, "yuv", "vulkan_exports"}, vulkan_exports, spec, &yuv);
        spec.extent = kFullHd;
        group.add({spec, Api::gles, "yuv", "large", "1920x1080"}, vulkan_exports, spec, &yuv);
      }
    }
  }
}

}  // namespace interop::dmabuf_yuv
