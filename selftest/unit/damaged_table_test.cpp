#include <gtest/gtest.h>

#include <random>
#include <regex>

#include "base/errors.h"
#include "format/csv.h"
#include "format/format_table.h"

namespace interop::damaged_table_test {

void damage(std::string& text, std::mt19937& random) {
  constexpr std::string_view kHazards = ",;\t\"\r\n#|+_0 \xEF\xFF";
  const std::size_t at = random() % (text.size() + 1);
  switch (random() % 4) {
    case 0:
      text.erase(at, random() % 40);
      break;
    case 1:
      text.insert(at, 1, kHazards[random() % kHazards.size()]);
      break;
    case 2:
      text.insert(at, 1, static_cast<char>(random()));
      break;
    default:
      text.insert(at, text.substr(random() % (text.size() + 1), random() % 200));
  }
}

TEST(DamagedTable, OpensOrNamesTheFileAndLine) {
  const std::string whole = read_table_file(FORMATS_CSV);
  const std::regex place(R"(^t\.csv:\d+: \S)");
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): failures must repeat
  unsigned refused = 0;
  for (unsigned round = 0; round < 1500; ++round) {
    std::string text = whole;
    for (unsigned i = 0; i <= round % 3; ++i) {
      damage(text, random);
    }
    try {
      EXPECT_FALSE(parse_format_table(text, "t.csv").empty()) << "round " << round;
    } catch (const CannotRun& error) {
      EXPECT_TRUE(std::regex_search(error.what(), place))
          << "round " << round << ": " << error.what();
      ++refused;
    }
  }
  EXPECT_GT(refused, 1000U);
}

}  // namespace interop::damaged_table_test
