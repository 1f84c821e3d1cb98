#include "format/enum_names.h"

#include <libdrm/drm_fourcc.h>

#include <algorithm>

namespace interop {
namespace {

struct NamedValue {
  std::string_view name;
  std::uint32_t value;
};

// NOLINTNEXTLINE(modernize-avoid-c-arrays): the generated list gives the length
constexpr NamedValue kSortedEnums[] = {
#include "enum_names.inc"
};

}  // namespace

std::optional<std::uint32_t> enum_value(std::string_view name) {
  const auto* found = std::ranges::lower_bound(kSortedEnums, name, {}, &NamedValue::name);
  if (found == std::end(kSortedEnums) || found->name != name) {
    return std::nullopt;
  }
  return found->value;
}

}  // namespace interop
