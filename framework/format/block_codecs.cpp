#include "format/block_codecs.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace interop {
namespace {

using Scheme = Compression::Scheme;

// A block's two halves, each read as a little-endian number.
using Block = std::array<std::uint64_t, 2>;

struct Decoded {
  Value value{0, 0, 0, 1};
  Value slack{};
};

constexpr double kByteStep = 1.0 / 255;
// BC1 to BC5 leave the precision of interpolation open. Hardware is built to Direct3D's bound: one
// step and this share of the distance between the endpoints.
constexpr double kInterpolationError = 0.03;

int field(std::uint64_t word, unsigned first, unsigned count) {
  return static_cast<int>((word >> first) & ((1U << count) - 1));
}

int signed_field(std::uint64_t word, unsigned first, unsigned count) {
  return field(word, first, count) - (field(word, first + count - 1, 1) << count);
}

void set_field(std::uint64_t& word, unsigned first, unsigned count, std::uint64_t value) {
  word = (word & ~(((std::uint64_t{1} << count) - 1) << first)) | value << first;
}

// ETC2 and EAC count their bits in big-endian order.
std::uint64_t reversed(std::uint64_t word) {
  return __builtin_bswap64(word);
}

void decode_bc1_color(std::uint64_t word, unsigned texel, bool has_alpha, Decoded& out) {
  constexpr std::array<std::array<unsigned, 2>, 3> kFields{{{11, 5}, {5, 6}, {0, 5}}};
  const int index = field(word, 32 + 2 * texel, 2);
  const bool four_colors = field(word, 0, 16) > field(word, 16, 16);
  if (!four_colors && index == 3) {
    out.value[3] = has_alpha ? 0 : 1;
    return;
  }
  const std::array weights{0.0, 1.0, four_colors ? 1.0 / 3 : 0.5, 2.0 / 3};
  for (unsigned c = 0; c < 3; ++c) {
    const auto [first, count] = kFields[c];
    const double from = field(word, first, count) / ((1 << count) - 1.0);
    const double to = field(word, 16 + first, count) / ((1 << count) - 1.0);
    out.value[c] = std::lerp(from, to, weights.at(index));
    // The endpoints are widened to eight bits first, which costs another step.
    out.slack[c] = 2 * kByteStep + kInterpolationError * std::abs(from - to);
  }
}

void decode_bc4(std::uint64_t word, unsigned texel, bool is_signed, unsigned c, Decoded& out) {
  const auto endpoint = [&](unsigned first) {
    return is_signed ? signed_field(word, first, 8) / 127.0 : field(word, first, 8) / 255.0;
  };
  const double from = endpoint(0);
  const double to = endpoint(8);
  const int index = field(word, 16 + 3 * texel, 3);
  if (from <= to && index >= 6) {
    out.value[c] = index == 7 ? 1 : -static_cast<double>(is_signed);
  } else {
    out.value[c] = std::lerp(from, to, index < 2 ? index : (index - 1) / (from > to ? 7.0 : 5.0));
  }
  out.slack[c] = (is_signed ? 2 : 1) * kByteStep + kInterpolationError * std::abs(from - to);
}

// BC6H and BC7 share their four-bit indices, of which the first is stored without its top bit.
int interpolate_bptc(const Block& block, unsigned texel, int from, int to) {
  constexpr std::array kWeights{0, 4, 9, 13, 17, 21, 26, 30, 34, 38, 43, 47, 51, 55, 60, 64};
  const int weight =
      kWeights.at(texel == 0 ? field(block[1], 1, 3) : field(block[1], 4 * texel, 4));
  return (from * (64 - weight) + to * weight + 32) >> 6;
}

int widen_bc6h(std::uint64_t endpoints, unsigned first, bool is_signed) {
  const int stored = is_signed ? signed_field(endpoints, first, 10) : field(endpoints, first, 10);
  const int size = std::abs(stored);
  int widened = size == 0 ? 0 : size * 64 + 32;
  if (size >= (is_signed ? 511 : 1023)) {
    widened = is_signed ? 0x7FFF : 0xFFFF;
  }
  return stored < 0 ? -widened : widened;
}

void decode_bc6h(const Block& block, unsigned texel, bool is_signed, Decoded& out) {
  static const TexelLayout kHalf = uniform_layout(1, 16, Numeric::sfloat);
  constexpr double kLargestDenormal = 0x1p-14;  // a sampler may flush these
  const std::uint64_t endpoints = block[0] >> 5 | block[1] << 59;
  for (unsigned c = 0; c < 3; ++c) {
    const int mixed = interpolate_bptc(block, texel, widen_bc6h(endpoints, 10 * c, is_signed),
                                       widen_bc6h(endpoints, 30 + 10 * c, is_signed));
    const auto bits = static_cast<std::uint16_t>((std::abs(mixed) * 31 >> (is_signed ? 5 : 6)) |
                                                 (mixed < 0 ? 0x8000 : 0));
    out.value[c] = decode(kHalf, reinterpret_cast<const std::byte*>(&bits))[0];
    out.slack[c] = std::abs(out.value[c]) < kLargestDenormal ? kLargestDenormal : 0;
  }
}

void decode_bc7(const Block& block, unsigned texel, Decoded& out) {
  for (unsigned c = 0; c < 4; ++c) {
    const int from = field(block[0], 7 + 14 * c, 7) * 2 + field(block[0], 63, 1);
    const int to = field(block[0], 14 + 14 * c, 7) * 2 + field(block[1], 0, 1);
    out.value[c] = interpolate_bptc(block, texel, from, to) * kByteStep;
    out.slack[c] = kByteStep / 2;
  }
}

void decode_etc2(std::uint64_t word, unsigned x, unsigned y, Decoded& out) {
  constexpr std::array<std::array<int, 2>, 8> kModifiers{
      {{2, 8}, {5, 17}, {9, 29}, {13, 42}, {18, 60}, {24, 80}, {33, 106}, {47, 183}}};
  const bool second_half = (field(word, 32, 1) != 0 ? y : x) >= 2;
  const bool opaque = field(word, 33, 1) != 0;
  const int large = field(word, 4 * x + y, 1);
  const bool negative = field(word, 16 + 4 * x + y, 1) != 0;
  if (!opaque && negative && large == 0) {
    out.value[3] = 0;
    return;
  }
  const int size =
      opaque || large != 0 ? kModifiers.at(field(word, second_half ? 34 : 37, 3)).at(large) : 0;
  for (unsigned c = 0; c < 3; ++c) {
    const int base =
        field(word, 59 - 8 * c, 5) + (second_half ? signed_field(word, 56 - 8 * c, 3) : 0);
    out.value[c] =
        std::clamp((base << 3 | base >> 2) + (negative ? -size : size), 0, 255) * kByteStep;
    out.slack[c] = kByteStep / 2;
  }
}

int eac_offset(std::uint64_t word, unsigned x, unsigned y) {
  // The negative half of each row. The positive half mirrors it, one nearer to zero.
  constexpr std::array<std::array<int, 4>, 16> kModifiers{{{3, 6, 9, 15},
                                                           {3, 7, 10, 13},
                                                           {2, 5, 8, 13},
                                                           {2, 4, 6, 13},
                                                           {3, 6, 8, 12},
                                                           {3, 7, 9, 11},
                                                           {4, 7, 8, 11},
                                                           {3, 5, 8, 11},
                                                           {2, 6, 8, 10},
                                                           {2, 5, 8, 10},
                                                           {2, 4, 8, 10},
                                                           {2, 5, 7, 10},
                                                           {3, 4, 7, 10},
                                                           {1, 2, 3, 10},
                                                           {4, 6, 8, 9},
                                                           {3, 5, 7, 9}}};
  const int index = field(word, 45 - 3 * (4 * x + y), 3);
  const int size = kModifiers.at(field(word, 48, 4)).at(index % 4);
  return (index < 4 ? -size : size - 1) * field(word, 52, 4);
}

void decode_eac(std::uint64_t word, unsigned x, unsigned y, bool is_signed, unsigned c,
                Decoded& out) {
  const int offset = eac_offset(word, x, y);
  out.value[c] = is_signed
                     ? std::clamp((signed_field(word, 56, 8) + offset) * 8, -1023, 1023) / 1023.0
                     : std::clamp((field(word, 56, 8) + offset) * 8 + 4, 0, 2047) / 2047.0;
  out.slack[c] = 1 / (is_signed ? 1023.0 : 2047.0);
}

Decoded decode_texel(const Compression& compression, const Block& block, unsigned x, unsigned y) {
  const unsigned texel = 4 * y + x;
  const bool is_signed =
      compression.numeric == Numeric::snorm || compression.numeric == Numeric::sfloat;
  Decoded out;
  switch (compression.scheme) {
    case Scheme::bc1_rgb:
    case Scheme::bc1_rgba:
      decode_bc1_color(block[0], texel, compression.scheme == Scheme::bc1_rgba, out);
      break;
    case Scheme::bc2:
      decode_bc1_color(block[1], texel, false, out);
      out.value[3] = field(block[0], 4 * texel, 4) / 15.0;
      out.slack[3] = kByteStep / 2;
      break;
    case Scheme::bc3:
      decode_bc1_color(block[1], texel, false, out);
      decode_bc4(block[0], texel, false, 3, out);
      break;
    case Scheme::bc5:
      decode_bc4(block[1], texel, is_signed, 1, out);
      [[fallthrough]];
    case Scheme::bc4:
      decode_bc4(block[0], texel, is_signed, 0, out);
      break;
    case Scheme::bc6h:
      decode_bc6h(block, texel, is_signed, out);
      break;
    case Scheme::bc7:
      decode_bc7(block, texel, out);
      break;
    case Scheme::etc2_rgb:
    case Scheme::etc2_rgb_a1:
      decode_etc2(reversed(block[0]), x, y, out);
      break;
    case Scheme::etc2_rgba:
      decode_etc2(reversed(block[1]), x, y, out);
      out.value[3] =
          std::clamp(field(block[0], 0, 8) + eac_offset(reversed(block[0]), x, y), 0, 255) *
          kByteStep;
      out.slack[3] = kByteStep / 2;
      break;
    case Scheme::eac_rg:
      decode_eac(reversed(block[1]), x, y, is_signed, 1, out);
      [[fallthrough]];
    case Scheme::eac_r:
      decode_eac(reversed(block[0]), x, y, is_signed, 0, out);
      break;
    case Scheme::astc:
      for (unsigned c = 0; c < 4; ++c) {
        out.value[c] = field(block[1], 16 * c, 16) / 65535.0;
        out.slack[c] = kByteStep;  // a decoder may keep only the top eight bits
      }
  }
  return out;
}

// -128 is a second spelling of -127, on which decoders differ.
void avoid_lowest_byte(std::uint64_t& word, unsigned first) {
  if (field(word, first, 8) == 0x80) {
    set_field(word, first, 8, 0x81);
  }
}

void tame_etc2(std::uint64_t& word, bool may_be_transparent) {
  word = reversed(word);
  for (const unsigned first : {59, 51, 43}) {  // a base that overflows would select another mode
    set_field(word, first, 5, std::clamp(field(word, first, 5), 4, 27));
  }
  word = reversed(word | (may_be_transparent ? 0 : std::uint64_t{1} << 33));
}

void tame_eac(std::uint64_t& word) {
  avoid_lowest_byte(word, 0);
  set_field(word, 12, 4, std::max(field(word, 12, 4), 1));  // a multiplier of 0 is a special case
}

void tame(Scheme scheme, Block& block) {
  switch (scheme) {
    case Scheme::bc2:
    case Scheme::bc3:  // descending endpoints, the only order on which all hardware agrees
      set_field(block[1], 15, 1, 1);
      set_field(block[1], 31, 1, 0);
      break;
    case Scheme::bc4:
    case Scheme::bc5:
      for (std::uint64_t& word : block) {
        avoid_lowest_byte(word, 0);
        avoid_lowest_byte(word, 8);
      }
      break;
    case Scheme::bc6h:
      set_field(block[0], 0, 5, 3);
      break;
    case Scheme::bc7:
      set_field(block[0], 0, 7, 1 << 6);
      break;
    case Scheme::etc2_rgb:
    case Scheme::etc2_rgb_a1:
      tame_etc2(block[0], scheme == Scheme::etc2_rgb_a1);
      break;
    case Scheme::etc2_rgba:
      tame_eac(block[0]);
      tame_etc2(block[1], false);
      break;
    case Scheme::eac_r:
    case Scheme::eac_rg:
      std::ranges::for_each(block, tame_eac);
      break;
    case Scheme::astc:  // no colour is so small that it would be a denormal half
      block = {0xFFFF'FFFF'FFFF'FDFC, block[1] | 0x0010'0010'0010'0010};
      break;
    default:
      break;
  }
}

// Remembers its recent answers: a block has few colours, and a power costs more than all the rest.
class SrgbDecoder {
 public:
  void decode(Decoded& texel) {
    for (unsigned c = 0; c < 3; ++c) {
      const double linear = to_linear(texel.value[c]);
      texel.slack[c] = to_linear(texel.value[c] + texel.slack[c] + kByteStep) - linear;
      texel.value[c] = linear;
    }
  }

 private:
  double to_linear(double encoded) {
    auto& [known, linear] = recent_[static_cast<std::size_t>(encoded * 2039) % recent_.size()];
    if (known != encoded) {
      known = encoded;
      linear = srgb_to_linear(encoded);
    }
    return linear;
  }

  std::vector<std::pair<double, double>> recent_{2048};
};

Block load_block(const Texels& blocks, std::size_t index) {
  Block block{};
  std::memcpy(block.data(), blocks.data(index), blocks.layout().bytes);
  return block;
}

}  // namespace

void make_decodable(const Compression& compression, Texels& blocks) {
  for (std::size_t i = 0; i < blocks.count(); ++i) {
    Block block = load_block(blocks, i);
    tame(compression.scheme, block);
    std::memcpy(blocks.data(i), block.data(), blocks.layout().bytes);
  }
}

Reference decompress(const Compression& compression, const Texels& blocks, Extent extent) {
  const TexelLayout floats = shader_layout(ShaderKind::floating);
  Reference reference{.texels = Texels(floats, extent), .slack = Texels(floats, extent)};
  SrgbDecoder srgb;
  std::vector<Value> values(extent.width);
  std::vector<Value> slacks(extent.width);
  for (std::size_t first = 0; first < extent.count(); first += extent.width) {
    const Offset row = reference.texels.offset_of(first);
    const std::size_t first_block = blocks.index_of({0, row.y / compression.height, row.z});
    for (unsigned x = 0; x < extent.width; ++x) {
      const Block block = load_block(blocks, first_block + x / compression.width);
      Decoded texel =
          decode_texel(compression, block, x % compression.width, row.y % compression.height);
      if (compression.numeric == Numeric::srgb) {
        srgb.decode(texel);
      }
      for (double& slack : texel.slack) {
        slack += 1e-6;  // for the rounding of these floats themselves
      }
      values[x] = texel.value;
      slacks[x] = texel.slack;
    }
    encode_run(floats, values, reference.texels.data(first));
    encode_run(floats, slacks, reference.slack->data(first));
  }
  return reference;
}

}  // namespace interop
