// For the packed formats whose GL internal format leaves the order of the channels open.
#pragma once

#include <optional>
#include <string>

#include "format/texels.h"

namespace interop {

// A colour whose bits differ in each of the orders that Vulkan has formats for.
inline constexpr Value kTelltaleColor{1.0, 2.0 / 3, 1.0 / 3, 1.0 / 15};

// If every texel holds kTelltaleColor, but in another of those orders than the texels' own: that
// order, from the highest bit, such as "ARGB".
std::optional<std::string> other_bit_order(const Texels& texels);

}  // namespace interop
