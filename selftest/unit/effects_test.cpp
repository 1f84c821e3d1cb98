#include "format/effects.h"

#include <gtest/gtest.h>

namespace interop::effects_test {

using Counts = std::vector<std::uint8_t>;

Reference row(unsigned bits, Numeric numeric, const std::vector<double>& values,
              unsigned roundings = 0) {
  TexelLayout layout = uniform_layout(1, bits, numeric);
  layout.bytes = (bits + 7) / 8;
  Texels texels(layout, {static_cast<unsigned>(values.size())});
  for (std::size_t i = 0; i < values.size(); ++i) {
    texels.set(i, {values[i]});
  }
  return exactly(texels, roundings);
}

TEST(Effects, OnlyUndefinedTexelsMayHoldAnything) {
  Reference expected = row(8, Numeric::uint, {1, 2, 3});
  paste(expected, rounded_again(cropped(expected, {1}, {1}), kUndefined), {1});
  EXPECT_EQ(wrong_texels(row(8, Numeric::uint, {9, 9, 3}).texels, expected),
            std::vector<std::size_t>{0});
  EXPECT_EQ(wrong_texels(row(32, Numeric::uint, {1, 9, 9}).texels, expected),
            std::vector<std::size_t>{2});
}

TEST(Effects, BitsAreKnownOnlyIfNothingRoundedThem) {
  const TexelLayout bytes = uniform_layout(1, 8, Numeric::uint);
  EXPECT_EQ(as_bits(row(16, Numeric::uint, {258}, 1), bytes, {2}).texels,
            row(8, Numeric::uint, {2, 1}).texels);
  EXPECT_TRUE(is_exact(as_bits(row(16, Numeric::uint, {258}, 1), bytes, {2})));
  EXPECT_EQ(as_bits(row(8, Numeric::unorm, {0.5}, 1), bytes, {1}).roundings, Counts{kUndefined});
}

TEST(Effects, ANanOrADenormalIsUndefined) {
  EXPECT_EQ(as_bits(row(16, Numeric::uint, {0x3C00, 0x7E00, 0x0001, 0}),
                    uniform_layout(1, 16, Numeric::sfloat), {4})
                .roundings,
            (Counts{0, kUndefined, kUndefined, 0}));
}

TEST(Effects, AConversionScalesTheTolerance) {
  EXPECT_EQ(as_values(row(2, Numeric::unorm, {1.0 / 3, 1}, 1), uniform_layout(1, 8, Numeric::unorm))
                .roundings,
            (Counts{86, 1}));
}

TEST(Effects, AnOpenFilterNeedsEqualTexels) {
  EXPECT_EQ(minified(row(8, Numeric::unorm, {0.5, 0.5}, 1), {1}).roundings, Counts{3});
  EXPECT_EQ(minified(row(8, Numeric::unorm, {0.5, 0.25}), {1}).roundings, Counts{kUndefined});
  const Reference samples = row(8, Numeric::uint, {1, 2, 1, 3});
  EXPECT_EQ(resolved(as_bits(samples, samples.texels.layout(), {2, 1, 2})).roundings,
            (Counts{0, kUndefined}));
}

}  // namespace interop::effects_test
