#include "format/compare.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <span>
#include <stdexcept>

namespace interop {
namespace {

// OpenGL 4.6 section 2.3.4.1: floating-point results are good to about one part in 10^5.
constexpr double kFloatAccuracy = 1e-5;
// Absorbs our own arithmetic.
constexpr double kEpsilon = 1e-6;

// How many of a normalized channel's steps a value may be off. `converted` means that the reader
// changed its representation.
double allowed_steps(const Channel& channel, double expected, unsigned roundings, bool converted) {
  const double arithmetic = kFloatAccuracy * channel.mask();
  const bool srgb = channel.numeric == Numeric::srgb;
  // Zero and the ends of the range convert exactly, which keeps a 1-bit channel under test.
  const bool exact_value = !srgb && channel.bits < 16 && (expected == 0 || std::abs(expected) == 1);
  double allowed = exact_value ? 0 : roundings * std::max(1.0, arithmetic);
  if (converted) {
    allowed += srgb ? 1 : std::max(0.5, arithmetic);
  }
  return allowed + kEpsilon;
}

bool same_codes(const TexelLayout& layout, const std::byte* a, const std::byte* b) {
  const auto same = [&](const Channel& channel) {
    return load_code(channel, a) == load_code(channel, b);
  };
  return std::ranges::all_of(layout.channels, same) &&
         (!layout.has(Numeric::mantissa) || same(kSharedExponent));
}

bool is_converted(const Channel& stored, const Channel& read) {
  return read.numeric != stored.numeric || read.bits != stored.bits;
}

bool values_match(const Texels& actual, const Value& got, const Reference& reference,
                  std::size_t index) {
  if (reference.roundings_at(index) == kUndefined) {
    return true;
  }
  const Value wanted = reference.texels.value(index);
  const Value slack = reference.slack ? reference.slack->value(index) : Value{};
  for (unsigned c = 0; c < 4; ++c) {
    if (std::abs(got[c] - wanted[c]) <= slack[c] * (1 + kEpsilon)) {
      continue;
    }
    const Channel* stored = reference.texels.layout().find(c);
    const Channel* read = actual.layout().find(c);
    if (reference.slack || stored == nullptr || read == nullptr || !stored->normalized()) {
      return false;
    }
    const bool converted = is_converted(*stored, *read);
    const double steps = std::abs(to_steps(*stored, got[c]) - to_steps(*stored, wanted[c]));
    if (std::isnan(steps) ||
        steps > allowed_steps(*stored, wanted[c], reference.roundings_at(index), converted)) {
      return false;
    }
  }
  return true;
}

// For another layout than the reference's: a distance that values_match() allows at any value.
Value surely_allowed(const TexelLayout& read_as, const TexelLayout& stored_as) {
  Value allowed{};
  for (const Channel& stored : stored_as.channels) {
    const Channel* read = read_as.find(stored.component);
    if (stored.normalized() && read != nullptr && is_converted(stored, *read)) {
      allowed[stored.component] = 0.49 * step_size(stored, 0);
    }
  }
  return allowed;
}

// Most texels are right by a wide margin, which shows in bulk. The others get the full rules.
std::vector<std::size_t> wrong_values(const Texels& actual, const Reference& reference) {
  std::vector<std::size_t> wrong;
  ValueRun got;
  ValueRun wanted;
  ValueRun allowed;
  allowed.fill(surely_allowed(actual.layout(), reference.texels.layout()));
  for (std::size_t first = 0; first < actual.count(); first += got.size()) {
    const std::size_t count = actual.values(first, got).size();
    reference.texels.values(first, wanted);
    if (reference.slack) {
      reference.slack->values(first, allowed);
    }
    for (std::size_t i = 0; i < count; ++i) {
      bool near = true;
      for (unsigned c = 0; c < 4; ++c) {
        near &= std::abs(got[i][c] - wanted[i][c]) <= allowed[i][c];
      }
      if (!near && !values_match(actual, got[i], reference, first + i)) {
        wrong.push_back(first + i);
      }
    }
  }
  return wrong;
}

}  // namespace

bool texel_matches(const Texels& actual, std::size_t actual_index, const Reference& reference,
                   std::size_t reference_index) {
  const TexelLayout& layout = reference.texels.layout();
  if (actual.layout() == layout) {
    if (same_codes(layout, actual.data(actual_index), reference.texels.data(reference_index))) {
      return true;
    }
    if (reference.roundings_at(reference_index) == 0 && !reference.slack) {
      return false;
    }
  }
  return values_match(actual, actual.value(actual_index), reference, reference_index);
}

Value shader_slack(const Texels& texels) {
  Value slack{};
  for (const Channel& channel : texels.layout().channels) {
    if (channel.normalized()) {
      const double steps = allowed_steps(channel, texels.value(0)[channel.component], 1, true);
      slack[channel.component] = steps * step_size(channel, texels.value(0)[channel.component]);
    }
  }
  return slack;
}

std::vector<std::size_t> wrong_texels(const Texels& actual, const Reference& reference) {
  if (actual.extent() != reference.texels.extent()) {
    throw std::logic_error("texels of different extents were compared");
  }
  const bool same_layout = actual.layout() == reference.texels.layout();
  if (same_layout &&
      std::memcmp(actual.data(), reference.texels.data(), actual.bytes().size()) == 0) {
    return {};
  }
  if (!same_layout || reference.slack) {
    return wrong_values(actual, reference);
  }
  std::vector<std::size_t> wrong;
  for (std::size_t i = 0; i < actual.count(); ++i) {
    if (!texel_matches(actual, i, reference, i)) {
      wrong.push_back(i);
    }
  }
  return wrong;
}

std::string describe_texel(const Texels& texels, std::size_t index) {
  const std::span bytes(reinterpret_cast<const unsigned char*>(texels.data(index)),
                        texels.layout().bytes);
  const Value value = texels.value(index);
  const std::span stored = std::span(value).first(texels.layout().channels.size());
  if (texels.layout().kind() != ShaderKind::floating) {
    return fmt::format("({:.0f}), bytes {:02x}", fmt::join(stored, ", "), fmt::join(bytes, " "));
  }
  return fmt::format("({:.7g}), bytes {:02x}", fmt::join(stored, ", "), fmt::join(bytes, " "));
}

std::string describe_wrong_texels(const Texels& actual, const Reference& reference,
                                  const std::vector<std::size_t>& wrong) {
  const std::size_t first = wrong.front();
  const Offset at = actual.offset_of(first);
  std::string text = fmt::format(
      "{} of {} texels are wrong; the first is at x={} y={}{}\n  expected {}\n  actual   {}",
      wrong.size(), actual.count(), at.x, at.y,
      actual.extent().depth > 1 ? fmt::format(" z={}", at.z) : "",
      describe_texel(reference.texels, first), describe_texel(actual, first));
  if (reference.slack) {
    text += fmt::format("\n  allowed  +-({:.3g})", fmt::join(reference.slack->value(first), ", "));
  }
  return text;
}

}  // namespace interop
