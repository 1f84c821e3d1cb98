#include "format/damage.h"

#include <gtest/gtest.h>

#include "format/pattern.h"
#include "shipped_table.h"

namespace interop::damage_test {

class Damage : public testing::TestWithParam<const char*> {
 protected:
  // Diagnoses the image whose texel at each place is `value_at(place)`.
  template <typename ValueAt>
  std::string diagnose(ValueAt value_at) {
    Texels actual(fresh_.layout(), fresh_.extent());
    for (std::size_t i = 0; i < actual.count(); ++i) {
      actual.set(i, value_at(actual.offset_of(i)));
    }
    const auto found = recognise_damage(actual, {fresh_}, {older_, stale_});
    EXPECT_EQ(recognise_damage(actual.for_shader(), {fresh_}, {older_, stale_}), found);
    return found ? found->shape + ": " + found->detail : "nothing";
  }

  Value fresh(Offset at) { return fresh_.value(fresh_.index_of(at) % fresh_.count()); }

  ImageSpec spec_{.format = &shipped(GetParam())};
  Texels stale_ = pattern(spec_, {0}).texels;
  Texels older_ = pattern(spec_, {2}).texels;
  Texels fresh_ = pattern(spec_, {1}).texels;
};

TEST_P(Damage, Untouched) {
  EXPECT_TRUE(diagnose([&](Offset at) {
                return stale_.value(stale_.index_of(at));
              }).starts_with("untouched"));
}

TEST_P(Damage, UntouchedByTwoWrites) {
  EXPECT_TRUE(diagnose([&](Offset at) {
                return (at.y < 5 ? stale_ : older_).value(stale_.index_of(at));
              }).starts_with("untouched"));
}

TEST_P(Damage, AllZero) {
  EXPECT_TRUE(diagnose([](Offset) { return Value{}; }).starts_with("all zero"));
}

TEST_P(Damage, ChannelsSwapped) {
  EXPECT_EQ(diagnose([&](Offset at) {
              Value value = fresh(at);
              std::swap(value[0], value[2]);
              return value;
            }),
            "channels swapped: RGBA reads as BGRA");
}

TEST_P(Damage, Flipped) {
  EXPECT_EQ(diagnose([&](Offset at) {
              return fresh({at.x, 36 - at.y});
            }),
            "flipped: the rows are in reverse order");
}

TEST_P(Damage, WrongPitch) {
  EXPECT_EQ(diagnose([&](Offset at) {
              return fresh({at.x + 5 * at.y, at.y});
            }),
            "rows shifted, as by a wrong pitch: what belongs at x=5 y=1 is at x=0 y=1");
}

TEST_P(Damage, WrongOffset) {
  EXPECT_TRUE(diagnose([&](Offset at) {
                return fresh({at.x + 16, at.y});
              }).starts_with("rows shifted, as by a wrong offset"));
}

TEST_P(Damage, SmallRounding) {
  EXPECT_TRUE(diagnose([&](Offset at) {
                Value value = fresh(at);
                value[1] +=
                    2 * step_size(*fresh_.layout().find(1), value[1]) * (value[1] > 0 ? -1 : 1);
                return value;
              }).starts_with("off by a small rounding"));
}

TEST_P(Damage, OtherNoiseHasNoName) {
  const Texels other = pattern(spec_, {1, 99}).texels;
  EXPECT_EQ(diagnose([&](Offset at) { return other.value(other.index_of(at)); }), "nothing");
  EXPECT_EQ(diagnose([&](Offset at) { return fresh(at); }), "nothing");
}

TEST(MissingChannel, AWrongValueIsNoRounding) {
  const Texels stored = pattern({.format = &shipped("R8_UINT")}, {0}).texels;
  Texels read = stored.for_shader();
  read.set(5, {stored.value(5)[0], 0, 0, 0});
  EXPECT_EQ(wrong_texels(read, {stored}).size(), 1);
  EXPECT_EQ(recognise_damage(read, {stored}), std::nullopt);
}

INSTANTIATE_TEST_SUITE_P(Formats, Damage,
                         testing::Values("R8G8B8A8_UNORM", "R16G16B16A16_SFLOAT",
                                         "R32G32B32A32_SINT"));

}  // namespace interop::damage_test
