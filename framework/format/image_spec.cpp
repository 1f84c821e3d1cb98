#include "format/image_spec.h"

#include <fmt/format.h>

#include <algorithm>

namespace interop {

std::string_view name_of(Tiling tiling) {
  return tiling == Tiling::optimal ? "optimal" : "linear";
}

Extent ImageSpec::level_extent(unsigned level) const {
  const auto reduced = [level](unsigned size) { return std::max(size >> level, 1U); };
  return {reduced(extent.width), reduced(extent.height),
          shape == Shape::d3 ? reduced(extent.depth) : extent.depth};
}

Extent ImageSpec::stored_extent(unsigned level) const {
  const Extent texels = level_extent(level);
  return {texels.width, texels.height, texels.depth * samples};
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
