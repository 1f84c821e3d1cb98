// Compressed blocks, after the Khronos Data Format Specification 1.3.
//
// The suite tests sharing, not decoders, so each scheme's blocks are noise in one mode: BC6H mode 3
// (one region, 10-bit endpoints), BC7 mode 6, ETC2's differential mode, and ASTC's constant colour.
#pragma once

#include "format/compare.h"
#include "format/format.h"

namespace interop {

// Changes the few bits that put each block of noise into that mode.
void make_decodable(const Compression& compression, Texels& blocks);

// What sampling such blocks gives, for a level of `extent` texels.
Reference decompress(const Compression& compression, const Texels& blocks, Extent extent);

}  // namespace interop
