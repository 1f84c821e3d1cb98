#include "sequences/races.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "harness/pairwise.h"
#include "sequences/script_text.h"

namespace interop::sequences::races_test {

std::vector<Race> every_race() {
  std::vector<Race> races;
  for (const Operation& operation : operations()) {
    for (const char* role : {"alone", "destination", "source"}) {
      for (std::size_t pattern = 0; pattern < kPatternWords.size(); ++pattern) {
        for (const Position position : {Position::first, Position::last}) {
          const Race race{{&operation, Api::gl, find_format(script_formats(), kExercisedFormats[0]),
                           "2d", role, kOneLevel},
                          Method::timeline,
                          position,
                          static_cast<Pattern>(pattern)};
          if (operation.object != Operand::none && exists(race)) {
            races.push_back(race);
          }
        }
      }
    }
  }
  return races;
}

// The composer drops a step that is not valid, which would leave a race without its subject.
TEST(Race, HasItsOperationNextToTheLateHandover) {
  const std::vector<Race> races = every_race();
  ASSERT_GT(races.size(), 500U);
  for (const Race& race : races) {
    const Script script = script_for(race, 1);
    const std::string text = to_string(script);
    ASSERT_EQ(to_string(parse_script(text, "f")), text);
    const Side side = race.setup.operation->side();
    auto step = std::ranges::find(script.steps, Step::Kind::delay, &Step::kind);
    ASSERT_NE(step, script.steps.end()) << text;
    ASSERT_EQ(step->side, race.position == Position::last ? side : other(side)) << text;
    step = std::find_if(step, script.steps.end(), [&](const Step& each) {
      return each.operation != nullptr && each.operation->side() == side && !each.objects.empty() &&
             each.objects.front() != "c";
    });
    ASSERT_TRUE(step != script.steps.end() && step->operation == race.setup.operation) << text;
  }
}

TEST(Pairwise, EveryLegalPairMeetsInFewCombinations) {
  const std::vector<std::size_t> sizes{6, 5, 4, 3, 2};
  const auto legal = [](const Combination& each) { return each[0] != each[1]; };
  const std::vector<Combination> chosen = all_pairs(sizes, legal);
  EXPECT_TRUE(std::ranges::all_of(chosen, legal));
  EXPECT_LE(chosen.size(), 40U);
  for (std::size_t a = 0; a < sizes.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      std::set<std::pair<std::size_t, std::size_t>> met;
      for (const Combination& each : chosen) {
        met.emplace(each[a], each[b]);
      }
      EXPECT_EQ(met.size(), sizes[a] * sizes[b] - (a == 1 ? sizes[1] : 0));
    }
  }
}

}  // namespace interop::sequences::races_test
