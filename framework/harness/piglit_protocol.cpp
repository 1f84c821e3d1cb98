// A group is a Piglit test, and its cases are the subtests.
#include <algorithm>
#include <set>

#include "base/errors.h"
#include "base/text.h"
#include "harness/protocols.h"
#include "harness/standalone.h"

namespace interop {
namespace {

struct Subtest {
  std::string name;
  const Group* group;
  const Case* test;
};

// With a group on the command line, subtests are named within it.
std::vector<Subtest> select_subtests(const Registry& registry, const Options& options) {
  std::set<std::string> unmatched(options.subtests.begin(), options.subtests.end());
  const std::set<std::string> wanted = unmatched;
  std::vector<Subtest> subtests;
  for (const Group& group : registry.groups()) {
    if (!options.group.empty() && group.name != options.group) {
      continue;
    }
    for (const Case& test : group.cases) {
      const std::string full_name = group.full_name(test);
      const std::string& name = options.group.empty() ? full_name : test.name;
      if (wanted.empty() || wanted.contains(name) || wanted.contains(full_name)) {
        subtests.push_back({name, &group, &test});
        unmatched.erase(name);
        unmatched.erase(full_name);
      }
    }
  }
  if (subtests.empty() || !unmatched.empty()) {
    throw CannotRun(unmatched.empty()
                        ? fmt::format("no group is named '{}'", options.group)
                        : fmt::format("no subtest is named '{}'", *unmatched.begin()));
  }
  return subtests;
}

std::string_view piglit_status(Verdict verdict) {
  return name_of(std::min(verdict, Verdict::fail));
}

// Indented, so that no text from a driver can start a line of the protocol.
void print_message(const Subtest& subtest, const std::string& message) {
  fmt::print("{}:\n", subtest.name);
  for (const std::string_view line : split(message, '\n')) {
    fmt::print("  {}\n", line);
  }
}

}  // namespace

int run_piglit(const Registry& registry, const Options& options) {
  const std::vector<Subtest> subtests = select_subtests(registry, options);
  if (options.list_subtests) {
    for (const Subtest& subtest : subtests) {
      fmt::print("{0}: {0}\n", subtest.name);
    }
    return 0;
  }
  // With this list, Piglit can tell which subtest crashed.
  fmt::print(R"(PIGLIT: {{"enumerate subtests": [)");
  for (const Subtest& subtest : subtests) {
    fmt::print(R"({}"{}")", &subtest == subtests.data() ? "" : ", ", subtest.name);
  }
  fmt::print("]}}\n");

  Standalone standalone(options);
  std::optional<Verdict> worst;
  for (const Subtest& subtest : subtests) {
    const Outcome outcome = standalone.run(*subtest.group, *subtest.test);
    if (const std::string text = standalone.explain(*subtest.group, *subtest.test, outcome);
        !text.empty()) {
      print_message(subtest, text);
    }
    fmt::print("PIGLIT: {{\"subtest\": {{\"{}\" : \"{}\"}}}}\n", subtest.name,
               piglit_status(outcome.verdict));
    if (outcome.verdict != Verdict::skip) {
      worst = std::max(worst.value_or(Verdict::pass), outcome.verdict);
    }
  }
  fmt::print("PIGLIT: {{\"result\": \"{}\" }}\n", piglit_status(worst.value_or(Verdict::skip)));
  return worst >= Verdict::fail ? 1 : 0;
}

}  // namespace interop
