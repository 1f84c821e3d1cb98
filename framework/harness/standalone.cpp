#include "harness/standalone.h"

#include <fcntl.h>
#include <fmt/format.h>

#include <cstdio>
#include <filesystem>

#include "base/environment.h"
#include "base/fd.h"

namespace interop {
namespace {

class StdoutToStderr {
 public:
  StdoutToStderr() : saved_(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)) { redirect(STDERR_FILENO); }
  StdoutToStderr(const StdoutToStderr&) = delete;
  StdoutToStderr& operator=(const StdoutToStderr&) = delete;
  ~StdoutToStderr() { redirect(saved_.get()); }

 private:
  static void redirect(int fd) {
    std::fflush(stdout);
    dup2(fd, STDOUT_FILENO);
  }

  UniqueFd saved_;
};

std::string shell_words(const std::vector<std::string>& words) {
  std::string text;
  for (const std::string& word : words) {
    text += " '";
    for (const char c : word) {
      text += c == '\'' ? std::string("'\\''") : std::string(1, c);
    }
    text += '\'';
  }
  return text;
}

}  // namespace

Outcome Standalone::run(const Group& group, const Case& test) {
  const StdoutToStderr quiet;
  if (!executor_ && cannot_start_.empty()) {
    try {
      executor_ = std::make_unique<Executor>(options_.rig);
      if (options_.rig.no_data) {
        fmt::print(stderr, "Data and ordering are not judged (--no-data).\n");
      }
      if (executor_->rig().forced()) {
        fmt::print(stderr, "The pair of devices was forced: their UUIDs are missing or differ.\n");
      }
    } catch (const std::exception& error) {
      cannot_start_ = error.what();
    }
  }
  if (!executor_) {
    return {Verdict::fail, {Record::Kind::wrong_answer, {cannot_start_}}};
  }
  if (options_.trace) {
    fmt::print(stderr, "# {}\n", group.full_name(test));
    executor_->list_calls_on(STDERR_FILENO);
  }
  Outcome outcome = executor_->run(group, test);
  if (outcome.spent) {
    // Destroying a stuck device could hang, so it is abandoned.
    [[maybe_unused]] const Executor* abandoned = executor_.release();
  }
  if (outcome.verdict == Verdict::warn && options_.fail_warnings) {
    outcome.verdict = Verdict::fail;
    outcome.record.details.emplace_back("--fail-warnings makes this warning a failure.");
  }
  return outcome;
}

std::string Standalone::explain(const Group& group, const Case& test,
                                const Outcome& outcome) const {
  if (outcome.verdict < Verdict::fail) {
    return outcome.message();
  }
  return fmt::format("{}\nReproduce: env{} {}{} --gtest_filter={}", outcome.message(),
                     shell_words(driver_variables()),
                     std::filesystem::read_symlink("/proc/self/exe").string(),
                     shell_words(options_.rig.arguments), group.full_name(test));
}

}  // namespace interop
