// Reads depth and stencil through nothing but the depth and stencil tests.
#pragma once

#include <functional>

#include "format/texels.h"

namespace interop {

// `test` draws one fragment a texel, with the given depths and the less-or-equal test, and returns
// a picture whose red is not zero where it passed. A binary search then finds every stored depth.
Texels depth_by_testing(const TexelLayout& layout, Extent extent,
                        const std::function<Texels(const Texels& depths)>& test);

// `test` returns such a picture of where the one given stencil bit is set.
Texels stencil_by_testing(Extent extent, const std::function<Texels(unsigned bit)>& test);

}  // namespace interop
