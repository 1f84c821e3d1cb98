// The descriptors, errors and queries of dma-buf import.
#include <future>

#include "base/on_exit.h"
#include "checks/directions.h"
#include "checks/fd_ownership.h"
#include "checks/leaks.h"
#include "format/own_formats.h"
#include "harness/registry.h"
#include "interop/dma_buf_image.h"
#include "interop/mismatch.h"

namespace interop::dmabuf_api {
namespace {

// 64 KiB, as expect_no_leak() assumes.
struct Image : DmaBufImage {
  explicit Image(Interop& interop)
      : DmaBufImage(interop,
                    {.format = &rgba8_format(), .tiling = Tiling::modifier, .extent = {128, 128}},
                    common_modifiers(interop, rgba8_format()).back()) {
    interop.require_sharing();
  }

  [[nodiscard]] gl::ImageAttributes attributes() const {
    return gl::dma_buf_attributes(dma_buf.fd.get(), spec().format->drm_fourcc, spec().extent,
                                  dma_buf.layout);
  }
};

struct Mistake {
  std::string_view name;
  EGLint attribute;
  std::optional<EGLint> value;  // without one, the attribute is left out
  EGLint due;
};

constexpr EGLint kNoSuchFourcc = 0x3F3F3F3F;
constexpr std::array<Mistake, 12> kMistakes{{
    {"no_width", EGL_WIDTH, {}, EGL_BAD_PARAMETER},
    {"no_height", EGL_HEIGHT, {}, EGL_BAD_PARAMETER},
    {"no_fourcc", EGL_LINUX_DRM_FOURCC_EXT, {}, EGL_BAD_PARAMETER},
    {"no_fd", EGL_DMA_BUF_PLANE0_FD_EXT, {}, EGL_BAD_PARAMETER},
    {"no_offset", EGL_DMA_BUF_PLANE0_OFFSET_EXT, {}, EGL_BAD_PARAMETER},
    {"no_pitch", EGL_DMA_BUF_PLANE0_PITCH_EXT, {}, EGL_BAD_PARAMETER},
    {"half_a_modifier", EGL_DMA_BUF_PLANE0_MODIFIER_HI_EXT, {}, EGL_BAD_PARAMETER},
    {"unknown_fourcc", EGL_LINUX_DRM_FOURCC_EXT, kNoSuchFourcc, EGL_BAD_MATCH},
    {"negative_pitch", EGL_DMA_BUF_PLANE0_PITCH_EXT, -1, EGL_BAD_ACCESS},
    {"color_space", EGL_YUV_COLOR_SPACE_HINT_EXT, EGL_WIDTH, EGL_BAD_ATTRIBUTE},
    {"sample_range", EGL_SAMPLE_RANGE_HINT_EXT, EGL_WIDTH, EGL_BAD_ATTRIBUTE},
    {"siting", EGL_YUV_CHROMA_VERTICAL_SITING_HINT_EXT, EGL_WIDTH, EGL_BAD_ATTRIBUTE},
}};

// A valid import of the same dma-buf follows the refused one.
void expect_refusal(Image& image, const gl::EglImage& refused, EGLint due) {
  Interop& interop = image.interop();
  expect_still_open(image.dma_buf.fd, "a failed import");
  gl::expect_egl_error(refused.error(), due, "the import");
  image.adopt(gl::EglImage(interop.gl().display(), image.attributes())
                  .to_texture(interop.gl(), image.spec(), gl::ImageTarget::texture_2d));
  round_trip(image);
}

void wrong_attribute(Interop& interop, const Mistake& mistake) {
  Image image(interop);
  gl::ImageAttributes attributes = image.attributes();
  attributes.erase(mistake.attribute);
  if (mistake.value) {
    attributes[mistake.attribute] = *mistake.value;
  }
  const gl::EglImage refused(interop.gl().display(), attributes);
  // The extension names an error for a bad hint, but also says that RGB images ignore the hints.
  if (mistake.due == EGL_BAD_ATTRIBUTE && refused.error() == EGL_SUCCESS) {
    interop.warn("the import of an RGB image ignores a YUV hint with an unknown value");
    return;
  }
  expect_refusal(image, refused, mistake.due);
}

void extra_plane(Interop& interop) {
  Image image(interop);
  require(image.dma_buf.layout.plane_count == 1, "the modifier has planes of its own");
  // No modifier is given: one may add planes, and no error is named for a refused combination.
  gl::ImageAttributes attributes = image.attributes();
  attributes[EGL_DMA_BUF_PLANE1_FD_EXT] = attributes.at(EGL_DMA_BUF_PLANE0_FD_EXT);
  attributes[EGL_DMA_BUF_PLANE1_OFFSET_EXT] = attributes.at(EGL_DMA_BUF_PLANE0_OFFSET_EXT);
  attributes[EGL_DMA_BUF_PLANE1_PITCH_EXT] = attributes.at(EGL_DMA_BUF_PLANE0_PITCH_EXT);
  attributes.erase(EGL_DMA_BUF_PLANE0_MODIFIER_LO_EXT);
  attributes.erase(EGL_DMA_BUF_PLANE0_MODIFIER_HI_EXT);
  expect_refusal(image, {interop.gl().display(), attributes}, EGL_BAD_ATTRIBUTE);
}

void client_buffer(Interop& interop) {
  Image image(interop);
  expect_refusal(image, {interop.gl().display(), image.attributes(), &image}, EGL_BAD_PARAMETER);
}

void queries(Interop& interop) {
  require(!gl::list_modifiers(interop.gl().display(), rgba8_format().drm_fourcc).empty(),
          "EGL lists no modifier for ABGR8888");
  EGLDisplay display = interop.gl().display().handle();
  const auto fourcc = static_cast<EGLint>(rgba8_format().drm_fourcc);
  const auto refused = [](EGLBoolean result, std::string_view what) {
    const EGLint error = eglGetError();
    check(result == EGL_FALSE && error == EGL_BAD_PARAMETER,
          "a query with {} raised {}, where EGL_BAD_PARAMETER is due", what,
          gl::egl_error_name(error));
  };
  EGLint count = 0;
  std::array<EGLint, 2> formats{0, -7};
  EGLuint64KHR modifier = 0;
  refused(eglQueryDmaBufFormatsEXT(display, -1, formats.data(), &count),
          "a negative count of formats");
  refused(eglQueryDmaBufFormatsEXT(display, 1, nullptr, &count), "no room for formats");
  refused(eglQueryDmaBufModifiersEXT(display, fourcc, -1, &modifier, nullptr, &count),
          "a negative count of modifiers");
  refused(eglQueryDmaBufModifiersEXT(display, fourcc, 1, nullptr, nullptr, &count),
          "no room for modifiers");
  refused(eglQueryDmaBufModifiersEXT(display, kNoSuchFourcc, 1, &modifier, nullptr, &count),
          "an unknown format");
  check(eglQueryDmaBufFormatsEXT(display, 1, formats.data(), &count) == EGL_TRUE &&
            formats[0] != 0 && formats[1] == -7,
        "a query with room for one format did not write exactly one");
}

void fd_survives(Interop& interop) {
  Image image(interop);
  expect_still_open(image.dma_buf.fd, "the import");
  round_trip(image);
  image.adopt(gl::EglImage(interop.gl().display(), image.attributes())
                  .to_texture(interop.gl(), image.spec(), gl::ImageTarget::texture_2d));
  round_trip(image, 2);
  image.delete_in_gl();
  glFinish();
  expect_still_open(image.dma_buf.fd, "the texture and its EGL image are gone");
}

void fd_closed_early(Interop& interop) {
  Image image(interop);
  image.dma_buf.fd = {};
  round_trip(image);
}

gl::Texture import_again(gl::Context& context, const Image& image) {
  return gl::EglImage(context.display(), image.attributes())
      .to_texture(context, image.spec(), gl::ImageTarget::texture_2d);
}

// The kernel gives both imports one handle, which a driver must count and not close with either.
void imported_twice(Interop& interop) {
  Image image(interop);
  std::optional<gl::Texture> other = import_again(interop.gl(), image);
  image.fill_in_vulkan(0);
  image.hand_to_gl();
  image.fill_in_gl(1);
  glFinish();
  other = image.exchange_gl(std::move(*other));
  image.expect_in_gl();
  other.reset();
  cross_back(image, 2);
  import_again(interop.gl(), image);
  round_trip(image, 3);
}

// One thread's last reference goes while the other imports.
void imported_in_threads(Interop& interop) {
  const ImageSpec spec{.format = &rgba8_format(), .tiling = Tiling::modifier};
  const std::uint64_t modifier = common_modifiers(interop, rgba8_format()).back();
  TrackedImage image(interop, spec, dma_buf_options(interop, {modifier}));
  const ExportedDmaBuf dma_buf = allocate_dma_buf(image.vulkan(), {modifier});
  image.fill_in_vulkan(0);
  Gate gate(Method::host_wait);
  gate.open_in_vulkan(interop.vulkan());
  gate.vulkan_gives({.images = {{&image.vulkan()}}});
  const auto import_often = [&, api = interop.api()] {
    const OnExit leave([] { eglReleaseThread(); });
    gl::Context context(interop.rig().display(), {.api = api});
    const auto import = [&] {
      return gl::EglImage(context.display(),
                          gl::dma_buf_attributes(dma_buf.fd.get(), spec.format->drm_fourcc,
                                                 spec.extent, dma_buf.layout))
          .to_texture(context, spec, gl::ImageTarget::texture_2d);
    };
    for (unsigned round = 0; round < 100; ++round) {
      import();
    }
    gl::Texture last = import();
    expect_texels(interop, {"GL", "a thread's last import"}, gl::fetch(last, {}),
                  image.model().parts().at({}).now);
  };
  auto first = std::async(std::launch::async, import_often);
  auto second = std::async(std::launch::async, import_often);
  first.get();
  second.get();
}

void no_leak(Interop& interop) {
  expect_no_leak([&](unsigned /*round*/) {
    Image image(interop);
    image.fill(vulkan::kClear, 0);
    image.hand_to_gl();
    image.fill(gl::kClear, 1);
    image.hand_to_vulkan();
    image.expect_in_vulkan();
  });
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "dmabuf",
       .rules = {{"EGL_EXT_image_dma_buf_import, section 2.5.1",
                  "EGL takes its own reference, and the descriptor stays the caller's."},
                 {"EGL_EXT_image_dma_buf_import, section 2.5.1",
                  "Missing attributes, an unknown format, extra planes and bad hints each raise "
                  "their error."},
                 {"EGL_EXT_image_dma_buf_import_modifiers, section 2.5.3",
                  "Bad counts, missing arrays and unlisted formats raise BAD_PARAMETER."}}});

  for (const Mistake& mistake : kMistakes) {
    group.add({Api::gles, "error", mistake.name}, wrong_attribute, mistake);
  }
  group.add({Api::gles, "error", "extra_plane"}, extra_plane);
  group.add({Api::gles, "error", "client_buffer"}, client_buffer);
  group.add({Api::gles, "error", "queries"}, queries);
  group.add({Api::gles, "imported_in_threads"}, imported_in_threads);
  group.add({Api::gles, "no_leak"}, no_leak);
  for (const Api api : kGlApis) {
    group.add({api, "fd", "survives"}, fd_survives);
    group.add({api, "fd", "closed_early"}, fd_closed_early);
    group.add({api, "imported_twice"}, imported_twice);
  }
}

}  // namespace interop::dmabuf_api
