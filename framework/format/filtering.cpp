#include "format/filtering.h"

#include <algorithm>
#include <cmath>

namespace interop {
namespace {

// Vulkan guarantees four bits of sub-texel precision, and GL no more.
constexpr double kWeightError = 1.0 / 16;

// `v` holds the upper pair and then the lower.
double bilinear(const std::array<double, 4>& v, double across, double down) {
  const double upper = v[0] + (v[1] - v[0]) * across;
  const double lower = v[2] + (v[3] - v[2]) * across;
  return upper + (lower - upper) * down;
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
  const Extent extent{texels.extent().width - 1, texels.extent().height - 1, 1};
  Reference reference{.texels = Texels(floats, extent), .slack = Texels(floats, extent)};
  std::vector<Value> upper(texels.extent().width);
  std::vector<Value> lower(upper.size());
  std::vector<Value> mean(extent.width, {0, 0, 0, 1});
  // A missing component is a constant, which a sampler may still put through its filter.
  std::vector<Value> slack(extent.width, {0, 0, 0, 1e-5});
  texels.values(0, lower);
  for (unsigned y = 0; y < extent.height; ++y) {
    upper.swap(lower);
    texels.values(texels.index_of({0, y + 1}), lower);
    for (const Channel& channel : texels.layout().channels) {
      for (unsigned x = 0, c = channel.component; x < extent.width; ++x) {
        const std::array v{upper[x][c], upper[x + 1][c], lower[x][c], lower[x + 1][c]};
        mean[x][c] = bilinear(v, 0.5, 0.5);
        slack[x][c] = filter_slack(channel, v, !image.roundings.empty());
      }
    }
    const std::size_t row = reference.texels.index_of({0, y});
    encode_run(floats, mean, reference.texels.data(row));
    encode_run(floats, slack, reference.slack->data(row));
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
