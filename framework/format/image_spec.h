// An image and its parts, in terms that every API shares.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "format/format.h"
#include "format/texels.h"

namespace interop {

enum class Tiling { optimal, linear, modifier };
// Those of memory objects.
inline constexpr std::array kTilings{Tiling::optimal, Tiling::linear};

std::string_view name_of(Tiling tiling);

enum class Shape { d1, d1_array, d2, d2_array, d3, cube, cube_array };

// Odd both ways, so that rows need padding, and larger than one tile of common hardware.
inline constexpr Extent kOddExtent{67, 37, 1};

// One aspect of one mip level, with all its layers.
struct Part {
  unsigned level = 0;
  Aspect aspect = Aspect::color;

  auto operator<=>(const Part&) const = default;
};

struct ImageSpec {
  const Format* format = nullptr;
  Tiling tiling = Tiling::optimal;
  Shape shape = Shape::d2;
  Extent extent = kOddExtent;  // depth counts the layers of an array and the faces of cubes
  unsigned levels = 1;
  unsigned samples = 1;

  [[nodiscard]] unsigned layers() const { return shape == Shape::d3 ? 1 : extent.depth; }
  [[nodiscard]] Extent level_extent(unsigned level) const;
  // The extent of the Texels that hold a part: blocks, if the format is compressed.
  [[nodiscard]] Extent stored_extent(Part part) const;
  // The same in texels, as a shader reads them.
  [[nodiscard]] Extent fetched_extent(unsigned level) const;
  [[nodiscard]] std::vector<Part> parts() const;
};

std::string to_string(const ImageSpec& spec);
// Such as "level 1 of the depth aspect".
std::string name_part(const ImageSpec& spec, Part part);

// New contents for a box within one part. `offset.z` counts slices or layers; the rest counts
// blocks if the format is compressed.
struct Patch {
  Texels texels;
  Part part{};
  Offset offset{};
};

// A box in texels, as the APIs' copy commands take it.
struct Region {
  Offset offset;
  Extent extent;
};

Region region_of(const ImageSpec& spec, const Patch& patch);

}  // namespace interop
