// Images cross as a dma-buf, with every modifier that both sides list.
#include "format/own_formats.h"
#include "harness/directions.h"
#include "harness/registry.h"
#include "interop/dma_buf_image.h"
#include "interop/mismatch.h"

namespace interop::dmabuf {
namespace {

using gl::ImageTarget;

template <typename Body>
void with_each_modifier(Interop& interop, const ImageSpec& spec, ImageTarget target, Body body) {
  for_each_modifier(interop,
                    common_modifiers(interop, *spec.format, spec.format->drm_fourcc, target),
                    [&](std::uint64_t modifier) {
                      DmaBufImage image(interop, spec, modifier, target);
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

// Vulkan has one image of two planes, and GL a texture for each.
class Planes : public TrackedImage {
 public:
  Planes(Interop& interop, const ImageSpec& spec, std::uint64_t modifier)
      : TrackedImage(interop, spec, dma_buf_options(interop, {.modifier = modifier})),
        dma_buf_(allocate_dma_buf(vulkan(), modifier)) {
    require(dma_buf_.layout.plane_count == 2,
            "the modifier adds planes, so they cannot be imported one by one");
    for (const Part part : spec.parts()) {
      const Format& format = plane_format(spec.format->layout(part.aspect));
      const ImageSpec plane{
          .format = &format, .tiling = Tiling::modifier, .extent = spec.stored_extent(part)};
      const DmaBufLayout layout{modifier, 1, {dma_buf_.layout.planes.at(textures_.size())}};
      const gl::EglImage image(
          interop.gl().display(),
          gl::dma_buf_attributes(dma_buf_.fd.get(), format.drm_fourcc, plane.extent, layout));
      textures_.emplace(part, image.to_texture(interop.gl(), plane, ImageTarget::texture_2d));
    }
    gate_.open_in_vulkan(interop.vulkan());
  }

  void hand_to_gl() { gate_.vulkan_gives({.images = {{&vulkan()}}}); }
  void hand_to_vulkan() {
    gate_.gl_gives(interop().gl(), {});
    gate_.vulkan_takes({.images = {{&vulkan()}}});
  }

  void fill_in_gl(Part part, unsigned pass_number) {
    Patch patch = pattern(spec(), pass(pass_number), part);
    gl::Texture& texture = textures_.at(part);
    Texels wide = patch.texels.reinterpreted(texture.spec().format->layout());
    const bool padded = patch.texels.layout() != wide.layout();
    // Unused low bits start in their middle, so that a draw that rounds leaves the others alone.
    for (std::size_t i = 0; padded && i < wide.bytes().size(); i += 2) {
      wide.data()[i] |= std::byte{0x08};
    }
    gl::draw(texture, {wide});
    record_write("GL", "draw", std::move(patch), !padded);
  }

  void expect_in_gl() {
    for (auto& [part, texture] : textures_) {
      const ImageModel::Entry& entry = model().parts().at(part);
      const Texels read = gl::fetch(texture, {}).converted(texture.spec().format->layout());
      expect_texels({"GL", part.aspect == Aspect::luma ? "the luma plane" : "the chroma plane"},
                    read.reinterpreted(entry.now.texels.layout()), entry.now, entry.before);
    }
  }

 private:
  ExportedDmaBuf dma_buf_;
  std::map<Part, gl::Texture> textures_;
  Gate gate_{Method::host_wait};
};

// With an aspect, GL overwrites that plane, and the other must stay.
void plane_by_plane(Interop& interop, const ImageSpec& spec, std::optional<Aspect> written) {
  const auto modifiers_for = [&](Aspect aspect) {
    return common_modifiers(interop, *spec.format,
                            plane_format(spec.format->layout(aspect)).drm_fourcc,
                            ImageTarget::texture_2d);
  };
  std::vector<std::uint64_t> modifiers = modifiers_for(Aspect::luma);
  std::erase_if(modifiers, [chroma = modifiers_for(Aspect::chroma)](std::uint64_t each) {
    return std::ranges::count(chroma, each) == 0;
  });
  require(!modifiers.empty(), "EGL lists no modifier for both planes");
  for_each_modifier(interop, modifiers, [&](std::uint64_t modifier) {
    Planes planes(interop, spec, modifier);
    planes.fill_in_vulkan(0);
    planes.hand_to_gl();
    written ? planes.fill_in_gl({.aspect = *written}, 1) : planes.expect_in_gl();
    planes.hand_to_vulkan();
    planes.expect_in_vulkan();
  });
}

void add_image_cases(Group& group, const Format& format, Api api) {
  // Large enough for a modifier's tiles and compression.
  const ImageSpec spec{.format = &format, .tiling = Tiling::modifier, .extent = {131, 69}};
  for (const vulkan::Writer& writer : {vulkan::kUpload, vulkan::kClear, vulkan::kRender}) {
    group.add({spec, api, "vulkan_exports", "sample", writer.name}, sample, spec,
              ImageTarget::texture_2d, writer);
  }
  group.add({spec, api, "vulkan_exports", "sample", "storage"}, sample, spec,
            ImageTarget::texture_storage, vulkan::kUpload);
  if (api == Api::gles) {
    group.add({spec, api, "vulkan_exports", "sample", "external"}, sample, spec,
              ImageTarget::external, vulkan::kUpload);
  }
  for (const gl::Writer& writer : {gl::kClear, gl::kDraw}) {
    group.add({spec, api, "vulkan_exports", "overwrite", writer.name}, overwrite, spec,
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
                  "plane by plane, descriptors and errors.",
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
      } else if (format.drm_fourcc != 0 && format.has(Aspect::luma)) {
        const ImageSpec spec{.format = &format, .tiling = Tiling::modifier, .extent = {134, 74}};
        group.add({spec, api, "planes", "sample"}, plane_by_plane, spec, std::optional<Aspect>());
        group.add({spec, api, "planes", "overwrite_luma"}, plane_by_plane, spec,
                  std::optional(Aspect::luma));
        group.add({spec, api, "planes", "overwrite_chroma"}, plane_by_plane, spec,
                  std::optional(Aspect::chroma));
      }
    }
  }
}

}  // namespace interop::dmabuf
