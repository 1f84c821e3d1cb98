// A picture of two values, which shows where texels lie however their bits are changed on the way.
#pragma once

#include "format/pattern.h"

namespace interop {

// For level 0 and the format's first aspect. Each texel, or each block, has one of the values.
Patch two_tone(const ImageSpec& spec, Pass pass);

// Whether `read`, cut into as many equal cells as the picture had, has two kinds of cell, each
// where the picture had one of its values.
bool shows_two_tone(const Texels& read, Extent cells);

}  // namespace interop
