#include "format/format.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <stdexcept>

#include "base/text.h"

namespace interop {
namespace {

std::string parse_capability(std::string_view text) {
  std::string upper = to_upper(text);
  const auto digit = [](unsigned char c) { return std::isdigit(c) != 0; };
  if (upper.size() == 5 && (upper.starts_with("GL") || upper.starts_with("ES")) &&
      digit(upper[2]) && upper[3] == '.' && digit(upper[4])) {
    return upper;
  }
  const auto word = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  const std::string_view name = upper.starts_with("GL_") ? text.substr(3) : text;
  if (name.find('_') == std::string_view::npos || !std::ranges::all_of(name, word)) {
    throw std::invalid_argument(fmt::format(
        "'{}' is not 'core', 'no', a version such as ES3.2, or an extension's name", text));
  }
  return std::string(name);
}

}  // namespace

std::string_view name_of(Api api) {
  constexpr std::array kNames{"gl", "gles", "cl"};
  return kNames.at(static_cast<std::size_t>(api));
}

Requirement parse_requirement(std::string_view text) {
  Requirement requirement;
  if (to_lower(text) == "core") {
    requirement.alternatives.emplace_back();
  } else if (to_lower(text) != "no") {
    for (const std::string_view alternative : split(text, '|')) {
      auto& capabilities = requirement.alternatives.emplace_back();
      for (const std::string_view capability : split(alternative, '+')) {
        capabilities.push_back(parse_capability(trim(capability)));
      }
    }
  }
  return requirement;
}

std::string to_string(const Requirement& requirement) {
  std::vector<std::string> alternatives;
  for (const auto& capabilities : requirement.alternatives) {
    alternatives.push_back(fmt::format("{}", fmt::join(capabilities, " with ")));
  }
  return fmt::format("{}", fmt::join(alternatives, " or "));
}

bool Format::has(Aspect aspect) const {
  return std::ranges::find(planes, aspect, &Plane::aspect) != planes.end();
}

TexelLayout Format::fetched_layout(Aspect aspect) const {
  TexelLayout fetched = shader_layout(compression ? ShaderKind::floating : layout(aspect).kind());
  fetched.channels.resize(aspect == Aspect::color ? 4 : 1);
  return fetched;
}

const TexelLayout& Format::layout(Aspect aspect) const {
  const auto found = std::ranges::find(planes, aspect, &Plane::aspect);
  if (found == planes.end()) {
    throw std::logic_error(name + " lacks the aspect that was asked for");
  }
  return found->layout;
}

}  // namespace interop
