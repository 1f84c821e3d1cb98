#include <sys/prctl.h>

#include <csignal>

#include "harness/execute.h"
#include "harness/last_words.h"
#include "harness/protocols.h"

namespace interop {
namespace {

const Case& find_case(const Registry& registry, const std::string& name) {
  for (const Group& group : registry.groups()) {
    for (const Case& test : group.cases) {
      if (name.starts_with(group.name) && group.full_name(test) == name) {
        return test;
      }
    }
  }
  throw CannotRun(fmt::format("no case is named '{}'", name));
}

}  // namespace

int run_peer(const Registry& registry, const Options& options) {
  const BacktraceOnSignal backtraces;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  Line line{Socket(UniqueFd(options.report_fd))};
  Executor executor(options.rig);
  const Outcome outcome =
      executor.run_as_peer(find_case(registry, options.peer_case), options.peer_seed, line);
  if (outcome.verdict == Verdict::skip) {
    line.send_ending(Line::kSkipped, outcome.record);
  } else {
    line.send_ending(outcome.verdict <= Verdict::warn ? Line::kPassed : Line::kFailed,
                     outcome.record);
  }
  return 0;
}

}  // namespace interop
