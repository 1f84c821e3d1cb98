#include "format/yuv_frame.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace interop {
namespace {

// In chroma samples, along each subsampled axis.
constexpr unsigned kChromaCell = 4;
constexpr double kStepOfResult = 1.0 / 255;

unsigned cell_start(unsigned pixel, unsigned block) {
  return block == 1 ? pixel : pixel - pixel % (block * kChromaCell);
}

}  // namespace

// Khronos Data Format Specification 1.3, sections 15.1 and 16.
std::array<double, 3> yuv_to_rgb(const YuvConversion& conversion, unsigned bits,
                                 const std::array<double, 3>& codes) {
  constexpr std::array<std::pair<double, double>, 3> kRedAndBlueWeights{
      {{0.299, 0.114}, {0.2126, 0.0722}, {0.2627, 0.0593}}};
  const auto [kr, kb] = kRedAndBlueWeights.at(static_cast<std::size_t>(conversion.matrix));
  const double unit = 1U << (bits - 8);
  const double largest = (1U << bits) - 1;
  const double y = conversion.full_range ? codes[0] / largest : (codes[0] / unit - 16) / 219;
  const double chroma_span = conversion.full_range ? largest : 224 * unit;
  const double blue = y + 2 * (1 - kb) * (codes[1] - 128 * unit) / chroma_span;
  const double red = y + 2 * (1 - kr) * (codes[2] - 128 * unit) / chroma_span;
  return {red, (y - kr * red - kb * blue) / (1 - kr - kb), blue};
}

YuvFrame::YuvFrame(const YuvFormat& format, Extent extent, Pass pass)
    : format_(format),
      extent_(extent),
      depth_(format.bits('Y')),
      alpha_bits_(format.bits('A')),
      noise_(noise(uniform_layout(4, 16, Numeric::uint), extent, pass)) {}

std::uint32_t YuvFrame::code(char letter, unsigned x, unsigned y) const {
  const bool chroma = letter == 'U' || letter == 'V';
  const Offset at = chroma ? Offset{cell_start(x, format_.chroma_block.width),
                                    cell_start(y, format_.chroma_block.height)}
                           : Offset{x, y};
  std::array<std::uint16_t, 4> random{};
  std::memcpy(random.data(), noise_.data(noise_.index_of(at)), sizeof random);
  // Legal in the narrow range, and pale enough that few channels are clamped.
  const auto between = [&](std::uint32_t low, std::uint32_t high, std::uint32_t fraction) {
    return ((low << 16) + (high - low) * fraction) >> (24 - depth_);
  };
  if (chroma) {
    return between(72, 184, random[letter == 'U' ? 1 : 2]);
  }
  return letter == 'Y' ? between(32, 220, random[0])
                       : random[3] >> (16 - (letter == 'A' ? alpha_bits_ : 8));
}

Texels YuvFrame::plane(std::size_t index) const {
  const YuvFormat::Plane& plane = format_.planes.at(index);
  Texels elements({plane.bytes, {}},
                  {extent_.width / plane.block.width, extent_.height / plane.block.height});
  for (std::size_t i = 0; i < elements.count(); ++i) {
    const Offset at = elements.offset_of(i);
    std::uint64_t word = 0;
    unsigned lumas = 0;
    for (const YuvFormat::Field& field : plane.fields) {
      // Unused low bits must be zero, but an unused byte may hold anything.
      if (field.letter != 'X' || field.bits == 8) {
        const unsigned x = at.x * plane.block.width + (field.letter == 'Y' ? lumas++ : 0);
        word |= std::uint64_t{code(field.letter, x, at.y * plane.block.height)} << field.offset;
      }
    }
    std::memcpy(elements.data(i), &word, plane.bytes);
  }
  return elements;
}

std::pair<double, double> YuvFrame::chroma_range(char letter, unsigned x, unsigned y) const {
  // With either siting, a pixel lies between the samples of its two neighbours.
  const auto neighbours = [](unsigned pixel, unsigned block, unsigned size) {
    return std::array{pixel - std::min(pixel, block - 1), std::min(pixel + block - 1, size - 1)};
  };
  std::uint32_t least = ~0U;
  std::uint32_t greatest = 0;
  for (const unsigned row : neighbours(y, format_.chroma_block.height, extent_.height)) {
    for (const unsigned column : neighbours(x, format_.chroma_block.width, extent_.width)) {
      const std::uint32_t sample = code(letter, column, row);
      least = std::min(least, sample);
      greatest = std::max(greatest, sample);
    }
  }
  return {least, greatest};
}

Reference YuvFrame::rgb(const YuvConversion& conversion, unsigned steps) const {
  const TexelLayout floats = shader_layout(ShaderKind::floating);
  Reference reference{.texels = Texels(floats, extent_), .slack = Texels(floats, extent_)};
  const double error = steps << (depth_ - 8);
  for (std::size_t i = 0; i < extent_.count(); ++i) {
    const auto [x, y, z] = reference.texels.offset_of(i);
    const double luma = code('Y', x, y);
    const auto [least_u, greatest_u] = chroma_range('U', x, y);
    const auto [least_v, greatest_v] = chroma_range('V', x, y);
    const auto convert = [&](double luma_error, double u, double v) {
      return yuv_to_rgb(conversion, depth_, {luma + luma_error, u, v});
    };
    // Red and blue rise with chroma, and green falls.
    auto low = convert(-error, least_u - error, least_v - error);
    auto high = convert(error, greatest_u + error, greatest_v + error);
    low[1] = convert(-error, greatest_u + error, greatest_v + error)[1];
    high[1] = convert(error, least_u - error, least_v - error)[1];

    Value middle{0, 0, 0, 1};
    Value slack{};
    for (unsigned c = 0; c < 3; ++c) {
      const double from = std::clamp(low.at(c), 0.0, 1.0);
      const double to = std::clamp(high.at(c), 0.0, 1.0);
      middle.at(c) = (from + to) / 2;
      slack.at(c) = (to - from) / 2 + kStepOfResult;
    }
    if (alpha_bits_ != 0) {
      middle[3] = code('A', x, y) / static_cast<double>((1U << alpha_bits_) - 1);
      slack[3] = 1.5 * kStepOfResult;
    }
    reference.texels.set(i, middle);
    reference.slack->set(i, slack);
  }
  return reference;
}

}  // namespace interop
