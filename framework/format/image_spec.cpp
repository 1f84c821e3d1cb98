#include "format/image_spec.h"

#include <fmt/format.h>

#include <algorithm>

namespace interop {

std::string_view name_of(Tiling tiling) {
  constexpr std::array kNames{"optimal", "linear", "modifier"};
  return kNames.at(static_cast<std::size_t>(tiling));
}

Extent ImageSpec::level_extent(unsigned level) const {
  const auto reduced = [level](unsigned size) { return std::max(size >> level, 1U); };
  return {reduced(extent.width), reduced(extent.height),
          shape == Shape::d3 ? reduced(extent.depth) : extent.depth};
}

Extent ImageSpec::fetched_extent(unsigned level) const {
  const Extent texels = level_extent(level);
  return {texels.width, texels.height, texels.depth * samples};
}

Extent ImageSpec::stored_extent(Part part) const {
  const Extent texels = fetched_extent(part.level);
  if (part.aspect == Aspect::chroma) {
    return {texels.width / 2, texels.height / 2};
  }
  if (const auto& block = format->compression) {
    return {(texels.width + block->width - 1) / block->width,
            (texels.height + block->height - 1) / block->height, texels.depth};
  }
  return texels;
}

std::vector<Part> ImageSpec::parts() const {
  std::vector<Part> parts;
  for (unsigned level = 0; level < levels; ++level) {
    for (const Plane& plane : format->planes) {
      parts.push_back({level, plane.aspect});
    }
  }
  return parts;
}

Region region_of(const ImageSpec& spec, const Patch& patch) {
  Region region{patch.offset, patch.texels.extent()};
  if (const auto& block = spec.format->compression) {
    const Extent level = spec.level_extent(patch.part.level);
    region.offset.x *= block->width;
    region.offset.y *= block->height;
    region.extent.width =
        std::min(region.extent.width * block->width, level.width - region.offset.x);
    region.extent.height =
        std::min(region.extent.height * block->height, level.height - region.offset.y);
  }
  return region;
}

std::string name_part(const ImageSpec& spec, Part part) {
  constexpr std::array kAspects{"the image", "the depth aspect", "the stencil aspect",
                                "the luma plane", "the chroma plane"};
  const std::string_view aspect = kAspects.at(static_cast<std::size_t>(part.aspect));
  return spec.levels > 1 ? fmt::format("level {} of {}", part.level, aspect) : std::string(aspect);
}

std::string to_string(const ImageSpec& spec) {
  constexpr std::array kShapes{"1D", "1D array", "2D", "2D array", "3D", "cube", "cube array"};
  std::string text = fmt::format("{} {} {} {}x{}", spec.format->name, name_of(spec.tiling),
                                 kShapes.at(static_cast<std::size_t>(spec.shape)),
                                 spec.extent.width, spec.extent.height);
  if (spec.extent.depth > 1) {
    text += fmt::format("x{}", spec.extent.depth);
  }
  if (spec.levels > 1) {
    text += fmt::format(" with {} levels", spec.levels);
  }
  if (spec.samples > 1) {
    text += fmt::format(" with {} samples", spec.samples);
  }
  return text;
}

}  // namespace interop
