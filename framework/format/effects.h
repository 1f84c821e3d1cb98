// What the commands that move or combine texels leave behind, and how closely that is known.
#pragma once

#include <functional>

#include "format/compare.h"

namespace interop {

// Every Reference here has a count of roundings for each texel.
Reference exactly(Texels texels, unsigned roundings = 0);
Reference cropped(const Reference& whole, Offset from, Extent extent);
void paste(Reference& whole, const Reference& box, Offset to);
Reference rounded_again(Reference reference, unsigned times);
bool is_exact(const Reference& reference);
// In a layout that lacks alpha, and so decodes it as 1.
Texels without_alpha(const Texels& texels);

// A copy of bits into another layout and extent of the same size. What was rounded, and what no
// shader could carry, such as a NaN, becomes undefined.
Reference as_bits(const Reference& from, const TexelLayout& layout, Extent extent);
// A copy of values, which rounds.
Reference as_values(const Reference& from, const TexelLayout& layout);
// Each texel becomes a square, and with `flip` the rows run the other way.
Reference zoomed(const Reference& from, unsigned zoom, bool flip);
// Of one layer's samples. How they are weighed is open, so only equal samples give a known texel.
Reference resolved(const Reference& samples);
// The next mip level. The filter is open, so only a level of one colour gives a known one.
Reference minified(const Reference& level, Extent next);
// Each texel becomes `rule(old, drawn)`, which must choose each channel or be exact.
Reference combined(const Reference& old, const Texels& drawn,
                   const std::function<Value(const Value&, const Value&)>& rule);

}  // namespace interop
