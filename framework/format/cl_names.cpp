#include "format/cl_names.h"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

namespace interop {
namespace {

// Each name beside its part of the name of the Vulkan format with the same texels.
struct ClOrder {
  std::string_view name;
  std::uint32_t value;
  std::string_view channels;
};

struct ClType {
  std::string_view name;
  std::uint32_t value;
  unsigned bits;
  std::string_view numeric;
};

constexpr std::array<ClOrder, 6> kClOrders{{{"R", 0x10B0, "R"},
                                            {"RG", 0x10B2, "RG"},
                                            {"RGBA", 0x10B5, "RGBA"},
                                            {"BGRA", 0x10B6, "BGRA"},
                                            {"SRGBA", 0x10C1, "RGBA"},
                                            {"SBGRA", 0x10C2, "BGRA"}}};

constexpr std::array<ClType, 12> kClTypes{{{"SNORM_INT8", 0x10D0, 8, "SNORM"},
                                           {"SNORM_INT16", 0x10D1, 16, "SNORM"},
                                           {"UNORM_INT8", 0x10D2, 8, "UNORM"},
                                           {"UNORM_INT16", 0x10D3, 16, "UNORM"},
                                           {"SIGNED_INT8", 0x10D7, 8, "SINT"},
                                           {"SIGNED_INT16", 0x10D8, 16, "SINT"},
                                           {"SIGNED_INT32", 0x10D9, 32, "SINT"},
                                           {"UNSIGNED_INT8", 0x10DA, 8, "UINT"},
                                           {"UNSIGNED_INT16", 0x10DB, 16, "UINT"},
                                           {"UNSIGNED_INT32", 0x10DC, 32, "UINT"},
                                           {"HALF_FLOAT", 0x10DD, 16, "SFLOAT"},
                                           {"FLOAT", 0x10DE, 32, "SFLOAT"}}};

template <typename Entry, std::size_t Size>
const Entry& cl_entry(const std::array<Entry, Size>& entries, std::string_view column,
                      std::string_view name) {
  const auto* found = std::ranges::find(entries, name, &Entry::name);
  if (found == entries.end()) {
    throw std::invalid_argument(fmt::format("unknown {} 'CL_{}'", column, name));
  }
  return *found;
}

}  // namespace

void set_cl_names(Format& format, std::string_view order, std::string_view type) {
  const ClOrder& channels = cl_entry(kClOrders, "cl_order", order);
  const ClType& numbers = cl_entry(kClTypes, "cl_type", type);
  std::string described;
  for (const char channel : channels.channels) {
    described += fmt::format("{}{}", channel, numbers.bits);
  }
  described +=
      fmt::format("_{}", order.starts_with('S') && type == "UNORM_INT8" ? "SRGB" : numbers.numeric);
  if (described != format.name || order.starts_with('S') != described.ends_with("SRGB")) {
    throw std::invalid_argument(
        fmt::format("CL_{} with CL_{} does not describe {}", order, type, format.name));
  }
  format.cl_order = channels.value;
  format.cl_type = numbers.value;
}

}  // namespace interop
