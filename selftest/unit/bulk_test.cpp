// The fast loops over many texels against the plain rules for one.
#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "format/compare.h"
#include "format/pattern.h"
#include "shipped_table.h"

namespace interop::bulk_test {

constexpr Extent kMoreThanOneRun{29, 11};

std::vector<TexelLayout> all_layouts() {
  std::vector<TexelLayout> layouts;
  for (const Format& format : shipped_table()) {
    for (const Plane& plane : format.planes) {
      if (!format.compression && std::ranges::count(layouts, plane.layout) == 0) {
        layouts.push_back(plane.layout);
      }
    }
  }
  return layouts;
}

// Every third texel is off in one component, by anything from a hair to several steps.
Texels disturbed(const Texels& stored, std::mt19937& random) {
  Texels read = stored.for_shader();
  for (std::size_t i = 0; i < read.count(); i += 3) {
    Value value = read.value(i);
    const unsigned c = random() % 4;
    const Channel* channel = stored.layout().find(c);
    value[c] += std::uniform_real_distribution(-3.0, 3.0)(random) *
                (channel != nullptr ? step_size(*channel, value[c]) : 1);
    read.set(i, value);
  }
  return read;
}

TEST(Bulk, ConvertsAsOneTexelAtATime) {
  std::mt19937 random(1);
  for (const TexelLayout& layout : all_layouts()) {
    const Texels stored = noise(layout, kMoreThanOneRun, {0}, {});
    for (const auto& [from, to] : {std::pair{stored, shader_layout(layout.kind())},
                                   std::pair{disturbed(stored, random), layout}}) {
      Texels due(to, kMoreThanOneRun);
      for (std::size_t i = 0; i < due.count(); ++i) {
        due.set(i, from.value(i));
      }
      EXPECT_TRUE(from.converted(to) == due || from.layout() == to);
    }
  }
}

TEST(Bulk, FindsTheSameWrongTexels) {
  std::mt19937 random(2);
  for (const TexelLayout& layout : all_layouts()) {
    const Texels stored = noise(layout, kMoreThanOneRun, {0}, {});
    const Texels read = disturbed(stored, random);
    const Texels slack(shader_layout(ShaderKind::floating), kMoreThanOneRun, {1e-3, 0, 1e-5, 0});
    for (const Reference& reference :
         {Reference{stored}, Reference{stored, std::vector<std::uint8_t>(stored.count(), 1)},
          Reference{stored, {}, slack}}) {
      std::vector<std::size_t> due;
      for (std::size_t i = 0; i < read.count(); ++i) {
        if (!texel_matches(read, i, reference, i)) {
          due.push_back(i);
        }
      }
      EXPECT_FALSE(due.empty());
      EXPECT_EQ(wrong_texels(read, reference), due);
    }
  }
}

}  // namespace interop::bulk_test
