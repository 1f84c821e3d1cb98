#include "base/environment.h"

#include <unistd.h>

#include <algorithm>
#include <array>

#include "base/text.h"

namespace interop {

std::vector<std::string> driver_variables() {
  constexpr auto kRules = std::to_array<std::string_view>({
#include "driver_variables.inc"
  });
  std::vector<std::string> found;
  for (char** each = environ; *each != nullptr; ++each) {
    const std::string_view setting = *each;
    const std::string name = to_upper(setting.substr(0, setting.find('=')));
    const auto wants = [&](std::string_view rule) {
      return rule.front() == '^' && setting.starts_with(rule.substr(1));
    };
    const auto hides = [&](std::string_view rule) {
      return rule.front() == '!' && name.find(rule.substr(1)) != std::string::npos;
    };
    const std::string_view start = setting.substr(0, setting.find('/'));
    const bool has_login = start.find('@', start.find(':')) != std::string_view::npos;
    if (std::ranges::any_of(kRules, wants) && std::ranges::none_of(kRules, hides) && !has_login &&
        setting.find("://") == std::string_view::npos) {
      found.emplace_back(setting);
    }
  }
  std::ranges::sort(found);
  return found;
}

}  // namespace interop
