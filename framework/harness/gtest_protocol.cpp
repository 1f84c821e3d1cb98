#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <set>

#include "base/errors.h"
#include "base/text.h"
#include "harness/protocols.h"
#include "harness/standalone.h"

namespace interop {
namespace {

// deqp-runner takes the first "[token] " on standard output for the case's status.
std::string without_brackets(std::string text) {
  std::ranges::replace(text, '[', '(');
  std::ranges::replace(text, ']', ')');
  return text;
}

// Registering every case takes longer than running a few dozen. Each name that GoogleTest's filter
// selects starts with one of these, and none of them starts with another.
std::vector<std::string> prefixes_of(std::string_view filter) {
  std::set<std::string_view> all;
  for (const std::string_view pattern : split(filter.substr(0, filter.find('-')), ':')) {
    all.insert(pattern.substr(0, pattern.find_first_of("*?")));
  }
  std::vector<std::string> prefixes;
  for (const std::string_view prefix : all) {
    if (prefixes.empty() || !prefix.starts_with(prefixes.back())) {
      prefixes.emplace_back(prefix);
    }
  }
  return prefixes;
}

bool starts_with_any(const std::string& name, const std::vector<std::string>& prefixes) {
  const auto after = std::ranges::upper_bound(prefixes, name);
  return after != prefixes.begin() && name.starts_with(*std::prev(after));
}

class CaseTest : public testing::Test {
 public:
  CaseTest(Standalone& standalone, const Group& group, const Case& test)
      : standalone_(standalone), group_(group), test_(test) {}

  void TestBody() override {
    const Outcome outcome = standalone_.run(group_, test_);
    const std::string message = without_brackets(standalone_.explain(group_, test_, outcome));
    if (outcome.verdict == Verdict::skip) {
      GTEST_SKIP() << message;
    }
    if (outcome.verdict == Verdict::lost) {
      // deqp-runner takes a case without a status for a crash, and starts anew for the others.
      fmt::print("{}\n", message);
      std::fflush(stdout);
      std::_Exit(1);
    }
    if (outcome.verdict == Verdict::fail) {
      ADD_FAILURE_AT(group_.name.c_str(), -1) << message;
    } else if (!message.empty()) {
      fmt::print("{}{}\n", outcome.verdict == Verdict::warn ? "Warning: " : "", message);
    }
  }

 private:
  Standalone& standalone_;
  const Group& group_;
  const Case& test_;
};

}  // namespace

int run_gtest(const AddCases& add_cases, const Options& options, std::span<char*> arguments) {
  int count = static_cast<int>(arguments.size());
  testing::InitGoogleTest(&count, arguments.data());
  const std::vector<std::string> prefixes = prefixes_of(GTEST_FLAG_GET(filter));
  Registry registry(load_format_table(options.formats_csv), prefixes);
  add_cases(registry);
  Standalone standalone(options);
  for (const Group& group : registry.groups()) {
    for (const Case& test : group.cases) {
      if (!starts_with_any(group.full_name(test), prefixes)) {
        continue;
      }
      testing::RegisterTest(group.name.c_str(), test.name.c_str(), nullptr, nullptr, "", 0,
                            [&] { return new CaseTest(standalone, group, test); });
    }
  }
  const int status = RUN_ALL_TESTS();
  if (!GTEST_FLAG_GET(list_tests) && testing::UnitTest::GetInstance()->test_to_run_count() == 0) {
    throw CannotRun("the filter selects no case");
  }
  return status == 0 ? 0 : 1;
}

}  // namespace interop
