#include "format/filtering.h"

#include <algorithm>
#include <cmath>

namespace interop {
namespace {

// Vulkan guarantees four bits of sub-texel precision, and GL no more.
constexpr double kWeightError = 1.0 / 16;

// `v` holds the upper pair and then the lower.
double bilinear(const std::array<double, 4>& v, double across, double down) {
  return std::lerp(std::lerp(v[0], v[1], across), std::lerp(v[2], v[3], across), down);
}

double filter_slack(const Channel& channel, const std::array<double, 4>& v, bool rounded) {
  double slack = 0;
  for (const double across : {0.5 - kWeightError, 0.5 + kWeightError}) {
    for (const double down : {0.5 - kWeightError, 0.5 + kWeightError}) {
      slack = std::max(slack, std::abs(bilinear(v, across, down) - bilinear(v, 0.5, 0.5)));
    }
  }
  // Each of the two interpolations may round to the format's own precision, as may the writer.
  const double largest = std::max({std::abs(v[0]), std::abs(v[1]), std::abs(v[2]), std::abs(v[3])});
  return slack + (rounded && channel.normalized() ? 3 : 2) *
                     std::max(step_size(channel, largest), largest * 1e-5);
}

}  // namespace

Reference filtered_at_corners(const Reference& image) {
  const Texels& texels = image.texels;
  const TexelLayout floats = shader_layout(ShaderKind::floating);
  const Texels source = texels.converted(floats);
  const Extent extent{source.extent().width - 1, source.extent().height - 1, 1};
  Reference reference{.texels = Texels(floats, extent), .slack = Texels(floats, extent)};
  for (std::size_t i = 0; i < extent.count(); ++i) {
    const std::size_t upper = source.index_of(reference.texels.offset_of(i));
    const std::size_t lower = upper + source.extent().width;
    const std::array around{source.value(upper), source.value(upper + 1), source.value(lower),
                            source.value(lower + 1)};
    Value mean{0, 0, 0, 1};
    // A missing component is a constant, which a sampler may still put through its filter.
    Value slack{0, 0, 0, 1e-5};
    for (const Channel& channel : texels.layout().channels) {
      const unsigned c = channel.component;
      const std::array v{around[0][c], around[1][c], around[2][c], around[3][c]};
      mean[c] = bilinear(v, 0.5, 0.5);
      slack[c] = filter_slack(channel, v, !image.roundings.empty());
    }
    reference.texels.set(i, mean);
    reference.slack->set(i, slack);
  }
  return reference;
}

Reference filtered_then_decoded(const Reference& image) {
  const TexelLayout& srgb = image.texels.layout();
  TexelLayout plain = srgb;
  for (Channel& channel : plain.channels) {
    channel.numeric = Numeric::unorm;
  }
  Reference reference = filtered_at_corners({image.texels.reinterpreted(plain), image.roundings});
  for (std::size_t i = 0; i < reference.texels.count(); ++i) {
    Value value = reference.texels.value(i);
    Value slack = reference.slack->value(i);
    for (const Channel& channel : srgb.channels) {
      if (const unsigned c = channel.component; channel.numeric == Numeric::srgb) {
        slack[c] = srgb_to_linear(value[c] + slack[c]) - srgb_to_linear(value[c]);
        value[c] = srgb_to_linear(value[c]);
      }
    }
    reference.texels.set(i, value);
    reference.slack->set(i, slack);
  }
  return reference;
}

}  // namespace interop
