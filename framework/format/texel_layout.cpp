#include "format/texel_layout.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

namespace interop {
namespace {

// Floats of 16, 11 and 10 bits, and the shared exponent, all have five exponent bits.
constexpr int kExponentBias = 15;
constexpr unsigned kExponentAllOnes = 31;
constexpr int kSharedMantissaBits = 9;

int mantissa_bits(const Channel& channel) {
  if (channel.bits == 32) {
    return 23;
  }
  return static_cast<int>(channel.bits) - (channel.numeric == Numeric::sfloat ? 6 : 5);
}

double decode_small_float(const Channel& channel, std::uint32_t code) {
  const int bits = mantissa_bits(channel);
  const std::uint32_t mantissa = code & ((1U << bits) - 1);
  const std::uint32_t exponent = (code >> bits) & kExponentAllOnes;
  const double sign = (code >> (bits + 5)) != 0 ? -1 : 1;
  if (exponent == kExponentAllOnes) {
    return mantissa != 0 ? std::numeric_limits<double>::quiet_NaN() : sign * HUGE_VAL;
  }
  if (exponent == 0) {
    return sign * std::ldexp(mantissa, 1 - kExponentBias - bits);
  }
  return sign *
         std::ldexp(mantissa | (1U << bits), static_cast<int>(exponent) - kExponentBias - bits);
}

std::uint32_t encode_small_float(const Channel& channel, double value) {
  const int bits = mantissa_bits(channel);
  const std::uint32_t infinity = kExponentAllOnes << bits;
  if (std::isnan(value)) {
    return infinity | 1U;
  }
  if (std::signbit(value) && channel.numeric == Numeric::ufloat) {
    return 0;
  }
  const std::uint32_t sign = std::signbit(value) ? 1U << (bits + 5) : 0;
  const int exponent = std::clamp(std::ilogb(value), 1 - kExponentBias, kExponentBias + 1);
  // The leading one, and a mantissa that rounds up, carry into the exponent field by themselves.
  const double code = std::ldexp(exponent + kExponentBias - 1, bits) +
                      std::nearbyint(std::ldexp(std::abs(value), bits - exponent));
  return sign | static_cast<std::uint32_t>(std::min<double>(code, infinity));
}

std::int32_t sign_extend(const Channel& channel, std::uint32_t code) {
  const unsigned spare = 32 - channel.bits;
  return static_cast<std::int32_t>(code << spare) >> spare;
}

double decode_srgb8(std::uint32_t code) {
  static const auto kValues = [] {
    std::array<double, 256> values{};
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = srgb_to_linear(static_cast<double>(i) / 255);
    }
    return values;
  }();
  return kValues[code];
}

double decode_channel(const Channel& channel, const std::byte* texel) {
  const std::uint32_t code = load_code(channel, texel);
  const double largest = channel.mask();
  switch (channel.numeric) {
    case Numeric::unorm:
      return code / largest;
    case Numeric::snorm:
      return std::max(sign_extend(channel, code) / std::floor(largest / 2), -1.0);
    case Numeric::srgb:
      return channel.bits == 8 ? decode_srgb8(code) : srgb_to_linear(code / largest);
    case Numeric::uint:
      return code;
    case Numeric::sint:
      return sign_extend(channel, code);
    case Numeric::mantissa:
      return std::ldexp(code, static_cast<int>(load_code(kSharedExponent, texel)) - kExponentBias -
                                  kSharedMantissaBits);
    default:
      return channel.bits == 32 ? std::bit_cast<float>(code) : decode_small_float(channel, code);
  }
}

std::uint32_t nearest_code(double value, double lowest, double highest) {
  return static_cast<std::uint32_t>(
      std::llrint(std::isnan(value) ? 0 : std::clamp(value, lowest, highest)));
}

std::uint32_t encode_channel(const Channel& channel, double value) {
  const double largest_signed = channel.mask() >> 1;
  switch (channel.numeric) {
    case Numeric::unorm:
    case Numeric::srgb:
      return nearest_code(to_steps(channel, value), 0, channel.mask());
    case Numeric::snorm:
      return nearest_code(to_steps(channel, value), -largest_signed, largest_signed);
    case Numeric::uint:
      return nearest_code(value, 0, channel.mask());
    case Numeric::sint:
      return nearest_code(value, -largest_signed - 1, largest_signed);
    default:
      return channel.bits == 32 ? std::bit_cast<std::uint32_t>(static_cast<float>(value))
                                : encode_small_float(channel, value);
  }
}

// Vulkan 1.3, "RGB to Shared Exponent Conversion".
void encode_shared_exponent(const TexelLayout& layout, Value value, std::byte* texel) {
  constexpr double kLargest = 511.0 / 512.0 * 65536.0;
  for (double& component : value) {
    component = std::isnan(component) ? 0 : std::clamp(component, 0.0, kLargest);
  }
  const double brightest = std::max({value[0], value[1], value[2]});
  int exponent = std::max(std::ilogb(brightest), -kExponentBias - 1) + kExponentBias + 1;
  const auto mantissa = [&](double component) {
    return static_cast<std::uint32_t>(
        std::floor(std::ldexp(component, kExponentBias + kSharedMantissaBits - exponent) + 0.5));
  };
  if (mantissa(brightest) == 1U << kSharedMantissaBits) {
    ++exponent;
  }
  for (const Channel& channel : layout.channels) {
    store_code(channel, mantissa(value[channel.component]), texel);
  }
  store_code(kSharedExponent, exponent, texel);
}

// The bytes that hold a channel, as one number. No channel spans more than four.
std::uint32_t load_window(const Channel& channel, const std::byte* texel) {
  std::uint32_t window = 0;
  const std::byte* first = texel + channel.offset / 8;
  for (unsigned bit = 0; bit < channel.offset % 8 + channel.bits; bit += 8) {
    window |= std::to_integer<std::uint32_t>(first[bit / 8]) << bit;
  }
  return window;
}

template <unsigned Bits, Numeric Kind, typename Loop>
bool run_if(const Channel& channel, const Loop& loop) {
  const bool same = channel.bits == Bits && channel.numeric == Kind && channel.offset % 8 == 0;
  if (same) {
    loop(Channel{0, 0, Bits, Kind}, channel.offset / 8);
  }
  return same;
}

// Calls `loop` with the channel and the byte that its offset counts from. The common channels
// arrive as constants, so that the compiler leaves no decision inside the loop.
template <typename Loop>
void specialise(const Channel& channel, const Loop& loop) {
  const auto any_of = [&]<unsigned Bits, Numeric... Kinds>() {
    return (run_if<Bits, Kinds>(channel, loop) || ...);
  };
  using enum Numeric;
  if (!any_of.template operator()<32, sfloat, uint, sint>() &&
      !any_of.template operator()<16, unorm, snorm, uint, sint>() &&
      !any_of.template operator()<8, unorm, snorm, srgb, uint, sint>()) {
    loop(channel, 0);
  }
}

// What shaders read and write. It is most of what is decoded, and needs no loop for each channel.
template <typename Word>
bool decode_if_words(const TexelLayout& layout, Numeric kind, const std::byte* texels,
                     std::span<Value> values) {
  const auto in_place = [&](const Channel& channel) {
    return channel.numeric == kind && channel.bits == 32 &&
           channel.offset == 32 * channel.component;
  };
  if (layout.bytes != 16 || std::ranges::count_if(layout.channels, in_place) != 4) {
    return false;
  }
  for (Value& value : values) {
    std::array<Word, 4> words;
    std::memcpy(words.data(), texels, sizeof words);
    std::ranges::copy(words, value.begin());
    texels += sizeof words;
  }
  return true;
}

}  // namespace

ShaderKind TexelLayout::kind() const {
  if (has(Numeric::sint)) {
    return ShaderKind::signed_integer;
  }
  return has(Numeric::uint) ? ShaderKind::unsigned_integer : ShaderKind::floating;
}

bool TexelLayout::has(Numeric numeric) const {
  return std::ranges::find(channels, numeric, &Channel::numeric) != channels.end();
}

const Channel* TexelLayout::find(unsigned component) const {
  const auto found = std::ranges::find(channels, component, &Channel::component);
  return found == channels.end() ? nullptr : &*found;
}

TexelLayout uniform_layout(unsigned count, unsigned bits, Numeric numeric) {
  TexelLayout layout{.bytes = count * bits / 8};
  for (unsigned i = 0; i < count; ++i) {
    const bool linear_alpha = i == 3 && numeric == Numeric::srgb;
    layout.channels.push_back({i, i * bits, bits, linear_alpha ? Numeric::unorm : numeric});
  }
  return layout;
}

TexelLayout shader_layout(ShaderKind kind) {
  constexpr std::array kNumerics{Numeric::sfloat, Numeric::sint, Numeric::uint};
  return uniform_layout(4, 32, kNumerics.at(static_cast<std::size_t>(kind)));
}

std::uint32_t load_code(const Channel& channel, const std::byte* texel) {
  if (channel.bits == 32) {
    std::uint32_t code = 0;
    std::memcpy(&code, texel + channel.offset / 8, sizeof code);
    return code;
  }
  return (load_window(channel, texel) >> (channel.offset % 8)) & channel.mask();
}

void store_code(const Channel& channel, std::uint32_t code, std::byte* texel) {
  std::byte* first = texel + channel.offset / 8;
  if (channel.bits == 32) {
    std::memcpy(first, &code, sizeof code);
    return;
  }
  const unsigned shift = channel.offset % 8;
  const std::uint32_t window =
      (load_window(channel, texel) & ~(channel.mask() << shift)) | (code & channel.mask()) << shift;
  for (unsigned bit = 0; bit < shift + channel.bits; bit += 8) {
    first[bit / 8] = static_cast<std::byte>(window >> bit);
  }
}

Value decode(const TexelLayout& layout, const std::byte* texel) {
  Value value{0, 0, 0, 1};
  for (const Channel& channel : layout.channels) {
    value[channel.component] = decode_channel(channel, texel);
  }
  return value;
}

void encode(const TexelLayout& layout, const Value& value, std::byte* texel) {
  if (layout.channels.front().numeric == Numeric::mantissa) {
    encode_shared_exponent(layout, value, texel);
    return;
  }
  for (const Channel& channel : layout.channels) {
    store_code(channel, encode_channel(channel, value[channel.component]), texel);
  }
}

[[gnu::flatten]] void decode_run(const TexelLayout& layout, const std::byte* texels,
                                 std::span<Value> values) {
  if (decode_if_words<float>(layout, Numeric::sfloat, texels, values) ||
      decode_if_words<std::int32_t>(layout, Numeric::sint, texels, values) ||
      decode_if_words<std::uint32_t>(layout, Numeric::uint, texels, values)) {
    return;
  }
  std::ranges::fill(values, Value{0, 0, 0, 1});
  for (const Channel& channel : layout.channels) {
    specialise(channel, [=, stride = layout.bytes, c = channel.component](const Channel known,
                                                                          unsigned first) {
      for (std::size_t i = 0; i < values.size(); ++i) {
        values[i][c] = decode_channel(known, texels + first + i * stride);
      }
    });
  }
}

[[gnu::flatten]] void encode_run(const TexelLayout& layout, std::span<const Value> values,
                                 std::byte* texels) {
  if (layout.has(Numeric::mantissa)) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      encode_shared_exponent(layout, values[i], texels + i * layout.bytes);
    }
    return;
  }
  for (const Channel& channel : layout.channels) {
    specialise(channel, [=, stride = layout.bytes, c = channel.component](const Channel known,
                                                                          unsigned first) {
      for (std::size_t i = 0; i < values.size(); ++i) {
        store_code(known, encode_channel(known, values[i][c]), texels + first + i * stride);
      }
    });
  }
}

double to_steps(const Channel& channel, double value) {
  if (channel.numeric == Numeric::snorm) {
    return value * (channel.mask() >> 1);
  }
  return (channel.numeric == Numeric::srgb ? linear_to_srgb(value) : value) * channel.mask();
}

double step_size(const Channel& channel, double value) {
  switch (channel.numeric) {
    case Numeric::uint:
    case Numeric::sint:
      return 1;
    case Numeric::unorm:
    case Numeric::snorm:
      return 1 / to_steps(channel, 1);
    case Numeric::srgb:
      return srgb_to_linear(linear_to_srgb(value) + 1.0 / channel.mask()) - value;
    case Numeric::mantissa:
      return std::ldexp(1, std::max(std::ilogb(value), -kExponentBias) + 1 - kSharedMantissaBits);
    default:
      const int lowest_exponent = channel.bits == 32 ? -126 : 1 - kExponentBias;
      return std::ldexp(1, std::max(std::ilogb(value), lowest_exponent) - mantissa_bits(channel));
  }
}

double srgb_to_linear(double encoded) {
  return encoded <= 0.04045 ? encoded / 12.92 : std::pow((encoded + 0.055) / 1.055, 2.4);
}

double linear_to_srgb(double linear) {
  return linear < 0.0031308 ? linear * 12.92 : 1.055 * std::pow(linear, 1 / 2.4) - 0.055;
}

}  // namespace interop
