// The formats of the suite's own images, which must not depend on the user's table.
#pragma once

#include "format/format.h"

namespace interop {

const Format& rgba8_format();
const Format& depth16_format();
// The UNORM format in which GL sees a plane of luma or chroma.
const Format& plane_format(const TexelLayout& plane);
// An unsigned integer format with texels of that many bytes: 1, 2, 3, 4, 6, 8, 12 or 16.
const Format& raw_format(unsigned bytes);
// Formats with more bytes a texel, in which a driver could keep this one's first aspect.
std::vector<const Format*> wider_formats(const Format& format);

}  // namespace interop
