#include "format/compare.h"

#include <gtest/gtest.h>

#include <cmath>

#include "format/filtering.h"
#include "format/image_model.h"
#include "format/pattern.h"
#include "shipped_table.h"

namespace interop::compare_test {

Texels one(const char* format, const Value& value) {
  return {shipped(format).layout(), {}, value};
}

Texels fetched(const Value& value) {
  return {shader_layout(ShaderKind::floating), {}, value};
}

bool accepts(const Reference& reference, const Texels& actual) {
  return wrong_texels(actual, reference).empty();
}

TEST(Compare, FindsAnyOneFlippedBit) {
  for (const Format& format : shipped_table()) {
    const TexelLayout& layout = format.planes.front().layout;
    const Reference reference{noise(layout, {5, 3}, {})};
    for (unsigned bit = 0; format.plain() && bit < layout.bytes * 8; ++bit) {
      Texels actual = reference.texels;
      actual.data(14)[bit / 8] ^= std::byte{1} << (bit % 8);
      EXPECT_EQ(wrong_texels(actual, reference), std::vector<std::size_t>{14})
          << format.name << " bit " << bit;
    }
  }
}

TEST(Compare, GrantsARoundingWriterOneStep) {
  const Reference reference{one("R8_UNORM", {100 / 255.0}), {1}};
  EXPECT_TRUE(accepts(reference, one("R8_UNORM", {101 / 255.0})));
  EXPECT_FALSE(accepts(reference, one("R8_UNORM", {102 / 255.0})));
  EXPECT_FALSE(accepts({one("R8_UNORM", {1}), {1}}, one("R8_UNORM", {254 / 255.0})));
  EXPECT_FALSE(accepts({one("R16_SFLOAT", {1}), {1}}, one("R16_SFLOAT", {1 + 0x1p-10})));
  EXPECT_FALSE(accepts({one("R8_UINT", {9}), {1}}, one("R8_UINT", {10})));
}

TEST(Compare, ChecksWhatAShaderRead) {
  const Reference reference{one("R8_UNORM", {0.2})};
  EXPECT_TRUE(accepts(reference, fetched({0.2001, 0, 0, 1})));
  EXPECT_FALSE(accepts(reference, fetched({52 / 255.0, 0, 0, 1})));
  EXPECT_FALSE(accepts(reference, fetched({0.2, 0, 0, 0})));
  EXPECT_FALSE(accepts(reference, fetched({NAN, 0, 0, 1})));
}

TEST(Compare, SeesAChangeOfMeaning) {
  EXPECT_FALSE(accepts({one("R8_SRGB", {0.5})}, fetched({188 / 255.0, 0, 0, 1})));
  EXPECT_FALSE(accepts({one("R8_SNORM", {-1})}, fetched({129 / 255.0, 0, 0, 1})));
  EXPECT_FALSE(accepts({one("R8G8_UNORM", {0.2, 0.8})}, fetched({0.8, 0.2, 0, 1})));
}

TEST(Compare, DescribesTheFirstWrongTexel) {
  const Reference reference{Texels(shipped("R8G8_UINT").layout(), {4, 3}, {1, 2})};
  Texels actual = reference.texels;
  actual.set(6, {1, 200});
  actual.set(9, {0, 0});
  EXPECT_EQ(describe_wrong_texels(actual, reference, wrong_texels(actual, reference)),
            "2 of 12 texels are wrong; the first is at x=2 y=1\n"
            "  expected (1, 2), bytes 01 02\n  actual   (1, 200), bytes 01 c8");
}

TEST(Model, KeepsTheRestOfAPartialWriteExact) {
  const ImageSpec spec{.format = &shipped("R8_UNORM"), .extent = {2, 1}};
  ImageModel model(spec);
  model.apply({Texels(spec.format->layout(), spec.extent, {0.2})}, false);
  model.apply({one("R8_UNORM", {0.8}), {}, {1, 0}}, true);
  Texels actual(spec.format->layout(), spec.extent, {52 / 255.0});
  actual.set(1, {205 / 255.0});
  EXPECT_EQ(wrong_texels(actual, model.parts().at({}).now), std::vector<std::size_t>{0});
}

TEST(Filtering, DecodesSrgbBeforeItAverages) {
  Texels texels(shipped("R8_SRGB").layout(), {2, 2}, {0});
  texels.set(0, {1});
  texels.set(3, {1});
  const Reference reference = filtered_at_corners({texels});
  EXPECT_TRUE(accepts(reference, fetched({0.5, 0, 0, 1})));
  EXPECT_FALSE(accepts(reference, fetched({srgb_to_linear(0.5), 0, 0, 1})));
  EXPECT_FALSE(accepts(reference, fetched({1, 0, 0, 1})));
}

TEST(Filtering, MayAlsoDecodeAfterItAverages) {
  Texels texels(shipped("R8_SRGB").layout(), {2, 2}, {0});
  texels.set(0, {1});
  texels.set(3, {1});
  EXPECT_TRUE(accepts(filtered_then_decoded({texels}), fetched({srgb_to_linear(0.5), 0, 0, 1})));
  EXPECT_FALSE(accepts(filtered_then_decoded({texels}), fetched({0.5, 0, 0, 1})));
}

}  // namespace interop::compare_test
