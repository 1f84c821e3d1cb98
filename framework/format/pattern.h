// Test data that cannot match by luck.
//
// Every value survives a trip through a shader: there is no NaN, infinity, denormal or negative
// zero, no second encoding of -1, and depth lies in [0, 1].
#pragma once

#include "format/image_spec.h"

namespace interop {

struct Pass {
  unsigned number = 0;
  // Differs from object to object and case to case, so that recycled memory never looks right.
  std::uint32_t seed = 0;
};

// Noise that differs by x, y, z, channel, level and aspect. From one pass to the next, every
// channel of every texel changes, and by more than a rounding error where it has the bits.
Texels noise(const TexelLayout& layout, Extent extent, Pass pass, Part part = {});
// The whole of one part.
Patch pattern(const ImageSpec& spec, Pass pass, Part part = {});
// One colour whose channels all differ, for the ways that can only clear.
Patch solid(const ImageSpec& spec, Pass pass, Part part = {});

// A box of `whole` that touches none of its edges and lies on no tile boundary.
Patch inner_box(const Patch& whole);

}  // namespace interop
