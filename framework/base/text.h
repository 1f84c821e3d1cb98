#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace interop {

std::string to_upper(std::string_view text);
std::string to_lower(std::string_view text);
// Removes white space, no-break spaces included, from both ends.
std::string_view trim(std::string_view text);
std::string_view without_prefix(std::string_view text, std::string_view prefix);
std::vector<std::string_view> split(std::string_view text, char separator);
// The number, if the whole text is one.
std::optional<unsigned> parse_unsigned(std::string_view text);

}  // namespace interop
