#pragma once

#include "format/compare.h"

namespace interop {

// What linear filtering gives at each corner where four texels of a 2D image meet: the result is
// one smaller than `image` both ways.
Reference filtered_at_corners(const Reference& image);

}  // namespace interop
