// A linear image at a pitch and an offset of our choice: an import is either refused or exact.
// The bytes come from a Vulkan buffer, so no driver has a say in where they lie.
#include <algorithm>

#include "format/rows.h"
#include "harness/registry.h"
#include "interop/dma_buf_bytes.h"
#include "interop/dma_buf_image.h"
#include "interop/mismatch.h"
#include "vulkan/dma_buf.h"

namespace interop::dmabuf_layout {
namespace {

constexpr std::size_t kBufferSize = 1 << 18;

struct Placement {
  std::string_view name;
  unsigned alignment;     // of the pitch
  unsigned extra_texels;  // in each row, after that
  unsigned offset;
};

constexpr std::array<Placement, 5> kPlacements{{{"tight", 1, 0, 0},
                                                {"odd_pitch", 1, 3, 0},
                                                {"padded_pitch", 1024, 0, 0},
                                                {"page_offset", 256, 0, 8192},
                                                {"small_offset", 256, 0, 192}}};

class Bytes {
 public:
  Bytes(Interop& interop, const ImageSpec& spec, const Placement& placement)
      : interop_(interop), spec_(spec), seed_(interop.next_seed()), buffer_(interop, kBufferSize) {
    const std::size_t aligned =
        round_up(spec.extent.width * spec.format->bytes, placement.alignment);
    layout = {DmaBufLayout::kLinear,
              1,
              {{{placement.offset, aligned + placement.extra_texels * spec.format->bytes}}}};
    Texels all = background();
    place_rows(texels(0), all.data(placement.offset), layout.planes[0].pitch);
    buffer_.write(all.bytes());
  }

  [[nodiscard]] const UniqueFd& fd() const { return buffer_.fd(); }
  [[nodiscard]] Texels texels(unsigned pass) const { return pattern(spec_, {pass, seed_}).texels; }

  // The importer has finished writing `written`.
  void expect(const Reference& written) {
    Texels all = background();
    buffer_.read({all.data(), kBufferSize});
    const Texels found = gather_rows(spec_.format->layout(), spec_.extent,
                                     all.data(layout.planes[0].offset), layout.planes[0].pitch);
    expect_texels(interop_, {"Vulkan", "the dma-buf's bytes"}, found, written, {texels(0)});
    // The padding of rows is the importer's to use, but what precedes the image is not.
    const Extent before{static_cast<unsigned>(layout.planes[0].offset)};
    if (before.width != 0) {
      expect_texels(interop_, {"Vulkan", "the bytes before the image"}, all.cropped({}, before),
                    {background().cropped({}, before)});
    }
  }

  DmaBufLayout layout;

 private:
  [[nodiscard]] Texels background() const {
    return noise(uniform_layout(1, 8, Numeric::uint), {kBufferSize}, {0, ~seed_});
  }

  Interop& interop_;
  ImageSpec spec_;
  std::uint32_t seed_;
  DmaBufBytes buffer_;
};

void require_linear(Interop& interop, const Format& format) {
  interop.require_sharing();
  require(std::ranges::count(common_modifiers(interop, format), DmaBufLayout::kLinear) != 0,
          "the two sides do not both list the linear modifier for {}", format.name);
}

void egl_imports(Interop& interop, const ImageSpec& spec, const Placement& placement) {
  require_linear(interop, *spec.format);
  Bytes bytes(interop, spec, placement);
  const gl::EglImage image(
      interop.gl().display(),
      gl::dma_buf_attributes(bytes.fd().get(), spec.format->drm_fourcc, spec.extent, bytes.layout));
  if (image.error() != EGL_SUCCESS) {
    const std::string refusal = "EGL refused the layout with " + gl::egl_error_name(image.error());
    // The extension names this error, but a driver's own import may fail for reasons that EGL
    // cannot tell apart.
    require(image.error() != EGL_BAD_ACCESS, "{}", refusal);
    interop.warn("{}, not EGL_BAD_ACCESS", refusal);
    return;
  }
  gl::Texture texture = skip_if_refused(
      [&] { return image.to_texture(interop.gl(), spec, gl::ImageTarget::texture_2d); });
  interop.step(fmt::format("EGL imports with pitch {} and offset {}", bytes.layout.planes[0].pitch,
                           placement.offset));
  expect_texels(interop, {"GL", "the dma-buf"}, gl::fetch(texture, {}), {bytes.texels(0)});
  gl::draw(texture, {bytes.texels(1)});
  glFinish();
  bytes.expect({bytes.texels(1), std::vector<std::uint8_t>(spec.extent.count(), 1)});
}

void vulkan_imports(Interop& interop, const ImageSpec& spec, const Placement& placement) {
  require_linear(interop, *spec.format);
  Bytes bytes(interop, spec, placement);
  std::optional<vulkan::Image> image;
  skip_if_refused([&] {
    image.emplace(interop.vulkan(), spec, dma_buf_options(interop, bytes.layout));
    vulkan::bind_dma_buf(*image, bytes.fd());
  });
  interop.step(fmt::format("Vulkan imports with pitch {} and offset {}",
                           bytes.layout.planes[0].pitch, placement.offset));
  Gate gate(Method::host_wait);
  gate.open_in_vulkan(interop.vulkan());
  gate.vulkan_takes({.images = {{&*image}}});
  expect_texels(interop, {"Vulkan", "the dma-buf"}, vulkan::download(*image, {}),
                {bytes.texels(0)});
  vulkan::upload(*image, {bytes.texels(1)});
  gate.vulkan_gives({.images = {{&*image}}});
  bytes.expect({bytes.texels(1)});
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "dmabuf",
       .rules = {{"EGL_EXT_image_dma_buf_import, section 2.5.1",
                  "Rows lie at the given offset and pitch, or the import raises BAD_ACCESS."},
                 {"Vulkan, VkImageDrmFormatModifierExplicitCreateInfoEXT",
                  "An explicit plane layout is used exactly, or refused."}}});

  for (const Format& format : registry.formats()) {
    if (format.drm_fourcc == 0 || !format.plain()) {
      continue;
    }
    const ImageSpec spec{.format = &format, .tiling = Tiling::modifier};
    for (unsigned i = 0; i < kPlacements.size(); ++i) {
      group.add({spec, kGlApis.at((format.vk_format + i) % 2), "layout", "egl_imports",
                 kPlacements[i].name},
                egl_imports, spec, kPlacements[i]);
      group.add({spec, "layout", "vulkan_imports", kPlacements[i].name}, vulkan_imports, spec,
                kPlacements[i]);
    }
  }
}

}  // namespace interop::dmabuf_layout
