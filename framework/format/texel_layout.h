// Where the channels of a texel lie and what their bits mean: Vulkan 1.3, "Fixed-Point Data
// Conversions" and "Floating-Point Computation", and the Khronos Data Format Specification.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace interop {

static_assert(std::endian::native == std::endian::little, "texels are packed as little-endian");

enum class Numeric { unorm, snorm, srgb, uint, sint, sfloat, ufloat, mantissa };

// The type in which a shader sees a texel. The values are the shaders' KIND.
enum class ShaderKind { floating = 0, signed_integer = 1, unsigned_integer = 2 };

struct Channel {
  unsigned component = 0;  // 0 to 3 for R, G, B, A; depth and stencil are 0
  unsigned offset = 0;     // in bits from the start of the texel
  unsigned bits = 0;
  Numeric numeric = Numeric::unorm;

  [[nodiscard]] std::uint32_t mask() const { return ~0U >> (32 - bits); }
  [[nodiscard]] bool normalized() const {
    return numeric == Numeric::unorm || numeric == Numeric::snorm || numeric == Numeric::srgb;
  }
  bool operator==(const Channel&) const = default;
};

// The exponent that Numeric::mantissa channels share.
inline constexpr Channel kSharedExponent{.offset = 27, .bits = 5, .numeric = Numeric::uint};

struct TexelLayout {
  unsigned bytes = 0;
  std::vector<Channel> channels;

  [[nodiscard]] ShaderKind kind() const;
  [[nodiscard]] bool has(Numeric numeric) const;
  // The channel that stores a component, or null.
  [[nodiscard]] const Channel* find(unsigned component) const;
  bool operator==(const TexelLayout&) const = default;
};

// `count` equal channels in RGBA order.
TexelLayout uniform_layout(unsigned count, unsigned bits, Numeric numeric);
// Four 32-bit channels: a texel as a shader holds it.
TexelLayout shader_layout(ShaderKind kind);

// R, G, B and A as a shader sees them. Doubles hold every 32-bit integer and float exactly.
using Value = std::array<double, 4>;

std::uint32_t load_code(const Channel& channel, const std::byte* texel);
void store_code(const Channel& channel, std::uint32_t code, std::byte* texel);

// Components that the layout lacks decode as (0, 0, 0, 1).
Value decode(const TexelLayout& layout, const std::byte* texel);
// Clamps, and rounds to the nearest code.
void encode(const TexelLayout& layout, const Value& value, std::byte* texel);
// The same for tightly packed texels, and several times faster for each.
void decode_run(const TexelLayout& layout, const std::byte* texels, std::span<Value> values);
void encode_run(const TexelLayout& layout, std::span<const Value> values, std::byte* texels);

// A value on a normalized channel's scale of codes, neither rounded nor clamped.
double to_steps(const Channel& channel, double value);
// The distance from `value` to the next value that the channel can store.
double step_size(const Channel& channel, double value);

double srgb_to_linear(double encoded);
double linear_to_srgb(double linear);

}  // namespace interop
