#include <gtest/gtest.h>

#include <algorithm>

#include "base/errors.h"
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

class CaseTest : public testing::Test {
 public:
  CaseTest(Standalone& standalone, const Group& group, const Case& test)
      : standalone_(standalone), group_(group), test_(test) {}

  void TestBody() override {
    const Outcome outcome = standalone_.run(group_, test_);
    const std::string message = without_brackets(outcome.message);
    if (outcome.verdict == Verdict::skip) {
      GTEST_SKIP() << message;
    }
    if (outcome.verdict >= Verdict::fail) {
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

int run_gtest(const Registry& registry, const Options& options, std::span<char*> arguments) {
  int count = static_cast<int>(arguments.size());
  testing::InitGoogleTest(&count, arguments.data());
  Standalone standalone(options);
  for (const Group& group : registry.groups()) {
    for (const Case& test : group.cases) {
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
