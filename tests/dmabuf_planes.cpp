// NV12 and P010 cross as a dma-buf, plane by plane.
#include "drm/modifier_name.h"
#include "format/own_formats.h"
#include "gl/readers.h"
#include "gl/writers.h"
#include "harness/registry.h"
#include "interop/dma_buf_image.h"
#include "interop/mismatch.h"
#include "vulkan/ycbcr.h"

namespace interop::dmabuf_planes {
namespace {

using gl::ImageTarget;

// Vulkan has one image of two planes, and GL a texture for each.
class Planes : public TrackedImage {
 public:
  // Vulkan fills them, and hands them to GL.
  Planes(Interop& interop, const ImageSpec& spec, std::uint64_t modifier)
      : TrackedImage(interop, spec, dma_buf_options(interop, {.modifier = modifier})),
        dma_buf_(allocate_dma_buf(vulkan(), {modifier})) {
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
    fill_in_vulkan(0);
    gate_.vulkan_gives({.images = {{&vulkan()}}});
  }

  void hand_to_vulkan() {
    gate_.gl_gives(interop().gl(), {});
    gate_.vulkan_takes({.images = {{&vulkan()}}});
  }

  void fill_in_gl(Patch patch) {
    gl::Texture& texture = textures_.at(patch.part);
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
      expect_texels(interop(),
                    {"GL", part.aspect == Aspect::luma ? "the luma plane" : "the chroma plane"},
                    read.reinterpreted(entry.now.texels.layout()), entry.now, entry.before);
    }
  }

 private:
  ExportedDmaBuf dma_buf_;
  std::map<Part, gl::Texture> textures_;
  Gate gate_{Method::host_wait};
};

// Only in the linear layout must a plane be an image of one or two channels in that same layout.
Premise separable_planes(Interop& interop, const ImageSpec& spec, std::uint64_t modifier) {
  return {fmt::format("{} can take the planes of {} with the modifier {} one by one",
                      name_of(interop.api()), spec.format->name, drm::modifier_name(modifier)),
          [=](Interop& trial) { Planes(trial, spec, modifier).expect_in_gl(); }, "mpv"};
}

// A layout may compress what GL draws into a plane otherwise than Vulkan's planar format reads it.
Premise drawable_planes(Interop& interop, const ImageSpec& spec, std::uint64_t modifier) {
  return {fmt::format("{} can draw into the planes of {} with the modifier {} one by one",
                      name_of(interop.api()), spec.format->name, drm::modifier_name(modifier)),
          [=](Interop& trial) {
            Planes planes(trial, spec, modifier);
            for (const Part part : spec.parts()) {
              planes.fill_in_gl(pattern(spec, planes.pass(1), part));
            }
            planes.hand_to_vulkan();
            planes.expect_in_vulkan();
          }};
}

void with_planes(Interop& interop, const ImageSpec& spec, bool gl_draws,
                 const std::function<void(Planes&)>& body, bool answers = false) {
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
    if (modifier != DmaBufLayout::kLinear) {
      interop.answer_for_premises(answers && !gl_draws);
      interop.require_premise(separable_planes(interop, spec, modifier));
      if (gl_draws) {
        interop.answer_for_premises(answers);
        interop.require_premise(drawable_planes(interop, spec, modifier));
      }
    }
    Planes planes(interop, spec, modifier);
    body(planes);
  });
}

// With an aspect, GL overwrites that plane, and the other must stay.
void plane_by_plane(Interop& interop, const ImageSpec& spec, std::optional<Aspect> written) {
  const auto body = [&](Planes& planes) {
    written ? planes.fill_in_gl(pattern(spec, planes.pass(1), {.aspect = *written}))
            : planes.expect_in_gl();
    planes.hand_to_vulkan();
    planes.expect_in_vulkan();
  };
  with_planes(interop, spec, written.has_value(), body, written != Aspect::chroma);
}

// GL draws each plane, and Vulkan samples the whole as RGB. Here the conversion is no mere hint.
void vulkan_converts(Interop& interop, const ImageSpec& spec, const YuvFormat* yuv,
                     const YuvConversion& conversion) {
  const YuvFrame frame(*yuv, spec.extent, {0, interop.next_seed()});
  const auto for_each_plane = [&](auto write) {
    for (std::size_t plane = 0; const Part part : spec.parts()) {
      write(Patch{frame.plane(plane++).reinterpreted(spec.format->layout(part.aspect)), part});
    }
  };
  const auto expect = [&](vulkan::Image& image) {
    // A step more, for GL's draw.
    expect_texels(interop, {"Vulkan", fmt::format("the image, converted as {}", conversion.name)},
                  vulkan::sample_ycbcr(image, conversion), frame.rgb(conversion, 2));
  };
  if (interop.control()) {
    vulkan::Image unshared(interop.vulkan(), spec);
    unshared.allocate();
    for_each_plane([&](const Patch& patch) { vulkan::upload(unshared, patch); });
    expect(unshared);
    return;
  }
  with_planes(interop, spec, true, [&](Planes& planes) {
    for_each_plane([&](Patch patch) { planes.fill_in_gl(std::move(patch)); });
    planes.hand_to_vulkan();
    expect(planes.vulkan());
  });
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "dmabuf",
       .rules = {{"Vulkan, Sampler Y'CbCr Conversion",
                  "A sampler expands the given range, and converts with the given model."}}});
  for (const Format& format : registry.formats()) {
    if (format.drm_fourcc == 0 || !format.has(Aspect::luma)) {
      continue;
    }
    const ImageSpec spec{.format = &format, .tiling = Tiling::modifier, .extent = {134, 74}};
    const auto& layouts = registry.formats().yuv;
    if (const auto yuv = std::ranges::find(layouts, format.drm_fourcc, &YuvFormat::fourcc);
        yuv != layouts.end()) {
      for (const YuvConversion& conversion : kYuvConversions) {
        group.add(
            {spec, conversion.full_range ? Api::gl : Api::gles, "planes", "ycbcr", conversion.name},
            vulkan_converts, spec, &*yuv, conversion);
      }
    }
    for (const Api api : kGlApis) {
      group.add({spec, api, "planes", "sample"}, plane_by_plane, spec, std::optional<Aspect>());
      group.add({spec, api, "planes", "overwrite_luma"}, plane_by_plane, spec,
                std::optional(Aspect::luma));
      group.add({spec, api, "planes", "overwrite_chroma"}, plane_by_plane, spec,
                std::optional(Aspect::chroma));
    }
  }
}

}  // namespace interop::dmabuf_planes
