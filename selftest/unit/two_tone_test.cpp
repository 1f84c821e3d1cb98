#include "format/two_tone.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "format/own_formats.h"

namespace interop::two_tone_test {

constexpr Extent kCells{8, 4};

Texels picture() {
  return two_tone({.format = &raw_format(12), .extent = kCells}, {}).texels;
}

TEST(TwoTone, SurvivesAnyChangeOfTheBits) {
  Texels read = picture();
  EXPECT_TRUE(shows_two_tone(read, kCells));
  for (std::size_t i = 0; i < read.count(); ++i) {
    std::reverse(read.data(i), read.data(i + 1));
  }
  EXPECT_TRUE(shows_two_tone(read, kCells));
}

TEST(TwoTone, TellsTheWidthOfATexel) {
  const Texels padded = picture().converted(raw_format(16).layout());
  EXPECT_TRUE(shows_two_tone(padded, kCells));
  Texels narrow = picture();
  std::copy_n(padded.data(), narrow.bytes().size(), narrow.data());
  EXPECT_FALSE(shows_two_tone(narrow, kCells));
}

TEST(TwoTone, IsNotMemoryThatNobodyWrote) {
  EXPECT_FALSE(shows_two_tone(Texels(raw_format(12).layout(), kCells), kCells));
}

}  // namespace interop::two_tone_test
