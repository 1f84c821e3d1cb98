// Compares texels within what the specifications grant. docs/formats.md gives the reasons.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "format/texels.h"

namespace interop {

// In place of a count of roundings: the texel may hold anything, as after an invalidation.
inline constexpr std::uint8_t kUndefined = 255;

// What should be read, and how closely.
struct Reference {
  Texels texels;
  // For each texel, how often it was converted from a float to fixed point, which may round
  // either way. Empty if none was.
  std::vector<std::uint8_t> roundings{};
  // For computed results such as filtering: each component may be off by this much.
  std::optional<Texels> slack{};

  [[nodiscard]] unsigned roundings_at(std::size_t index) const {
    return roundings.empty() ? 0 : roundings[index];
  }
};

// Whether one texel of `actual` is acceptable as one texel of the reference. The layouts may
// differ.
bool texel_matches(const Texels& actual, std::size_t actual_index, const Reference& reference,
                   std::size_t reference_index);

// The same tolerance for a shader that compares: how far from the first of `texels` each
// component may be, after a write that rounds.
Value shader_slack(const Texels& texels);

// The indices of the texels that are wrong, in order.
std::vector<std::size_t> wrong_texels(const Texels& actual, const Reference& reference);

// How many are wrong, and the first with its expected and actual values.
std::string describe_wrong_texels(const Texels& actual, const Reference& reference,
                                  const std::vector<std::size_t>& wrong);
// Its values and its bytes.
std::string describe_texel(const Texels& texels, std::size_t index);

}  // namespace interop
