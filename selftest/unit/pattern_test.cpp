#include "format/pattern.h"

#include <gtest/gtest.h>

#include <set>

#include "format/compare.h"
#include "shipped_table.h"

namespace interop::pattern_test {

Reference rounded(const Texels& texels) {
  return {texels, std::vector<std::uint8_t>(texels.count(), 1)};
}

TEST(Pattern, NoTexelOfOnePassPassesForTheNext) {
  for (const Format& format : shipped_table()) {
    if (format.plain()) {
      const ImageSpec spec{.format = &format};
      const Texels fresh = pattern(spec, {1, 7}).texels;
      EXPECT_EQ(wrong_texels(pattern(spec, {0, 7}).texels, rounded(fresh)).size(), fresh.count())
          << format.name;
    }
  }
}

TEST(Pattern, UsesEveryBit) {
  for (const Format& format : shipped_table()) {
    if (!format.plain()) {
      continue;
    }
    const Texels texels = pattern({.format = &format}, {}).texels;
    for (const Channel& channel : format.layout().channels) {
      std::uint32_t ones = 0;
      std::uint32_t zeros = 0;
      for (std::size_t i = 0; i < texels.count(); ++i) {
        ones |= load_code(channel, texels.data(i));
        zeros |= ~load_code(channel, texels.data(i));
      }
      EXPECT_EQ(ones & zeros, channel.mask()) << format.name;
    }
  }
}

TEST(Pattern, DiffersByPlaceChannelLevelAndSeed) {
  const TexelLayout& layout = shipped("R32G32B32A32_UINT").layout();
  std::set<double> seen;
  std::size_t count = 0;
  for (const Texels& texels : {noise(layout, {5, 4, 3}, {0, 1}), noise(layout, {5, 4, 3}, {0, 2}),
                               noise(layout, {5, 4, 3}, {0, 1}, {.level = 1})}) {
    for (std::size_t i = 0; i < texels.count(); ++i, count += 4) {
      const Value value = texels.value(i);
      seen.insert(value.begin(), value.end());
    }
  }
  EXPECT_EQ(seen.size(), count);
}

TEST(Pattern, SolidColoursShowASwap) {
  for (std::uint32_t seed = 0; seed < 100; ++seed) {
    const Value color =
        solid({.format = &shipped("R4G4B4A4_UNORM_PACK16")}, {1, seed}).texels.value(0);
    EXPECT_EQ(std::set(color.begin(), color.end()).size(), 4U);
  }
}

}  // namespace interop::pattern_test
