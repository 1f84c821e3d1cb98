#pragma once

#include "format/compare.h"

namespace interop {

// What linear filtering gives at each corner where four texels of a 2D image meet: the result is
// one smaller than `image` both ways.
Reference filtered_at_corners(const Reference& image);
// The same for an sRGB image, if the sampler filters first and decodes the result. OpenGL 4.6,
// section 8.24, allows that.
Reference filtered_then_decoded(const Reference& image);

}  // namespace interop
