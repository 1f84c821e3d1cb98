// What the names in a row say about its texels. Each throws std::invalid_argument with the cause.
#pragma once

#include <string_view>

#include "format/format.h"

namespace interop {

// Sets the size, the planes and the compression from the Vulkan name, which spells out every
// channel.
void derive_planes(Format& format);

// The layout of client memory for a GL format and type, which must hold the format's channels.
TexelLayout derive_transfer_layout(const Format& format, std::string_view gl_format,
                                   std::string_view gl_type);

// Refuses a GL internal format whose name gives other channel sizes than the format has.
void check_internal_format_sizes(const Format& format);

}  // namespace interop
