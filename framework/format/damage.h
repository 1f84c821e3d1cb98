#pragma once

#include <optional>
#include <string>

#include "format/compare.h"

namespace interop {

// Names the shape of the difference between `actual` and the reference, if it is a known one.
// `stale` is what the image held before the last write.
std::optional<std::string> recognise_damage(const Texels& actual, const Reference& reference,
                                            const std::optional<Texels>& stale = {});

}  // namespace interop
