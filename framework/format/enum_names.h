// The APIs' enumerants by name. The build reads them from the APIs' headers, so that a new row of
// formats.csv needs no code.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace interop {

// Takes the full name in upper case, such as "VK_FORMAT_R8_UNORM" or "GL_R8".
std::optional<std::uint32_t> enum_value(std::string_view name);

}  // namespace interop
