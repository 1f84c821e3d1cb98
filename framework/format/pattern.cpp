#include "format/pattern.h"

#include <algorithm>
#include <cstring>

#include "format/block_codecs.h"

namespace interop {
namespace {

std::uint32_t scramble(std::uint64_t seed) {
  seed *= 0x9E3779B97F4A7C15;
  seed = (seed ^ (seed >> 32)) * 0xD6E8FEB86659FD93;
  return static_cast<std::uint32_t>(seed >> 32);
}

// The codes that a channel may take: `count` of them from `first`, and for floats a sign.
struct CodeRange {
  std::uint32_t first = 0;
  std::uint64_t count = 0;
  std::uint32_t sign_bit = 0;

  // The golden section of the range, made odd: passes land far apart, and differ in every byte.
  [[nodiscard]] std::uint64_t shift_for(unsigned pass) const {
    return pass * (((count * 0x61C88647) >> 32) | 1U) % count;
  }

  // `fraction` is in units of 2^-32. It neither divides nor branches: this is the hottest code.
  [[nodiscard]] std::uint32_t pick(std::uint32_t fraction, std::uint64_t shift) const {
    const std::uint64_t index = ((fraction * count) >> 32) + shift;
    return (first + static_cast<std::uint32_t>(std::min(index, index - count))) |
           (fraction & 1U) * sign_bit;
  }
};

CodeRange code_range(const Channel& channel, Aspect aspect) {
  const std::uint64_t all = std::uint64_t{channel.mask()} + 1;
  if (channel.numeric == Numeric::snorm) {
    return {static_cast<std::uint32_t>(all / 2 + 1), all - 1};
  }
  if (channel.numeric == Numeric::sfloat && channel.bits == 32) {
    // From 2^-20 to 2^20, which toggles every exponent bit and keeps sums finite.
    return aspect == Aspect::depth ? CodeRange{107U << 23, 20U << 23}
                                   : CodeRange{107U << 23, 40U << 23, 1U << 31};
  }
  if (channel.numeric == Numeric::sfloat) {
    return {1U << 10, 30U << 10, 1U << 15};
  }
  if (channel.numeric == Numeric::ufloat) {
    return {1U << (channel.bits - 5), 30U << (channel.bits - 5)};
  }
  return {0, all};
}

// Stores one channel of every texel. Whole-byte channels take a faster path: this is a hot loop.
template <typename Code>
void fill_channel(Texels& texels, const Channel& channel, Code code_of) {
  const std::size_t stride = texels.layout().bytes;
  const std::size_t count = texels.count();
  std::byte* const first = texels.data();
  const auto fill_whole = [&]<typename Word>(Word /*type*/) {
    std::byte* at = first + channel.offset / 8;
    for (std::size_t i = 0; i < count; ++i, at += stride) {
      const auto word = static_cast<Word>(code_of(i));
      std::memcpy(at, &word, sizeof word);
    }
  };
  if (channel.bits == 8) {
    fill_whole(std::uint8_t{});
  } else if (channel.bits == 16) {
    fill_whole(std::uint16_t{});
  } else if (channel.bits == 32) {
    fill_whole(std::uint32_t{});
  } else {
    for (std::size_t i = 0; i < count; ++i) {
      store_code(channel, code_of(i), first + i * stride);
    }
  }
}

// A shared exponent has one canonical form, in which the largest mantissa has its top bit set.
void add_shared_exponent(Texels& texels, std::uint64_t seed, unsigned pass) {
  // Exponents below 10 give values that a half-float sampler may flush to zero.
  constexpr CodeRange kExponents{10, 22};
  const std::uint64_t shift = kExponents.shift_for(pass);
  for (std::size_t i = 0; i < texels.count(); ++i) {
    const std::uint32_t fraction = scramble(seed + i);
    const Channel& brightest = texels.layout().channels[fraction % 3];
    store_code(brightest, load_code(brightest, texels.data(i)) | 0x100U, texels.data(i));
    store_code(kSharedExponent, kExponents.pick(fraction, shift), texels.data(i));
  }
}

}  // namespace

Texels noise(const TexelLayout& layout, Extent extent, Pass pass, Part part) {
  Texels texels(layout, extent);
  const std::uint64_t seed =
      (std::uint64_t{part.level * 3 + static_cast<unsigned>(part.aspect) + 1} << 58) +
      (std::uint64_t{pass.seed} << 26);
  for (const Channel& channel : layout.channels) {
    const CodeRange range = code_range(channel, part.aspect);
    const std::uint64_t channel_seed =
        seed + std::uint64_t{channel.component + 1} * 0x1234'5678'9ABC'DEF1;
    const std::uint64_t shift = range.shift_for(pass.number);
    if (channel.bits == 8 && range.count == 256) {  // the same codes, for most of all bytes
      fill_channel(texels, channel,
                   [=](std::size_t i) { return (scramble(channel_seed + i) >> 24) + shift; });
    } else {
      fill_channel(texels, channel,
                   [=](std::size_t i) { return range.pick(scramble(channel_seed + i), shift); });
    }
  }
  if (layout.has(Numeric::mantissa)) {
    add_shared_exponent(texels, seed, pass.number);
  }
  return texels;
}

Patch pattern(const ImageSpec& spec, Pass pass, Part part) {
  Patch patch{noise(spec.format->layout(part.aspect), spec.stored_extent(part), pass, part), part};
  if (spec.format->compression) {
    make_decodable(*spec.format->compression, patch.texels);
  }
  return patch;
}

Patch solid(const ImageSpec& spec, Pass pass, Part part) {
  // Far apart, and for signed formats of both signs. The seed turns them all alike, and
  // moves each a little.
  constexpr std::array<std::uint32_t, 4> kFractions{0x40000000, 0xC0000000, 0x80000000, 0};
  const TexelLayout& layout = spec.format->layout(part.aspect);
  Texels one = noise(layout, {}, pass, part);
  if (!layout.has(Numeric::mantissa)) {
    for (const Channel& channel : layout.channels) {
      const CodeRange range = code_range(channel, part.aspect);
      const std::uint32_t turn = scramble(pass.seed + part.level);
      const std::uint32_t nudge = scramble(std::uint64_t{turn} * 4 + channel.component) / 8;
      store_code(
          channel,
          range.pick(kFractions.at(channel.component) + turn + nudge, range.shift_for(pass.number)),
          one.data());
    }
  }
  return {Texels(layout, spec.stored_extent(part), one.value(0)), part};
}

Patch inner_box(const Patch& whole) {
  const Extent& extent = whole.texels.extent();
  const Offset from{extent.width / 5, extent.height / 5, 0};
  const Extent box{std::max(extent.width * 3 / 5, 1U), std::max(extent.height / 2, 1U),
                   extent.depth};
  return {whole.texels.cropped(from, box), whole.part, from};
}

}  // namespace interop
