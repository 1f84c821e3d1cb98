#include "harness/execute.h"

#include <fmt/format.h>

#include "base/text.h"
#include "format/damage.h"
#include "trace/listing.h"
#include "vulkan/queue.h"

namespace interop {
namespace {

// Bounds a worker's memory, and is rare enough that neighbouring cases share their shaders.
constexpr unsigned kCasesSharingShaders = 500;

void add_control(Record& record, const Outcome& control) {
  if (control.verdict <= Verdict::warn) {
    record.control = "sharing";
    record.control_detail =
        "the same operations on unshared objects are right, so the fault lies in sharing";
  } else if (control.evidence) {
    record.control = "general";
    record.control_detail = fmt::format(
        "{0} also reads wrong data from an unshared object, so this is a general fault of {0}",
        control.evidence->api);
  } else {
    record.control_detail = "no answer, since " + headline(control.record);
  }
}

void add_failure(Outcome& outcome, Verdict verdict, Record record) {
  if (outcome.verdict >= Verdict::fail) {
    outcome.record.details.push_back(headline(record));
  } else {
    outcome.record = std::move(record);
  }
  outcome.verdict = std::max(outcome.verdict, verdict);
}

// The layer's text names its rule between the first brackets.
Record validation_record(const std::string& message) {
  const std::size_t open = message.find('[');
  const std::size_t close = message.find(']', open);
  return {.kind = Record::Kind::validation,
          .says = say("Validation: {}", message),
          .came = close == std::string::npos
                      ? ""
                      : std::string(trim(message.substr(open + 1, close - open - 1)))};
}

}  // namespace

Outcome Executor::try_once(const Case& test, Attempt attempt) {
  const trace::Listing listing(attempt.control ? -1 : calls_fd_);
  Interop interop(rig_, std::move(attempt));
  return judge(interop, test);
}

Outcome Executor::run(const Group& group, const Case& test,
                      const std::function<void(const Outcome&)>& before_control) {
  if (cases_run_ == kCasesSharingShaders) {
    rig_.delete_shaders();
    cases_run_ = 0;
  }
  // A case's first attempt has the same data in every process. A later one, the control included,
  // must not find its answer in memory that an earlier one left behind.
  const std::string name = group.full_name(test);
  Attempt attempt{name, test.api, seed_from(name, attempts_[&test]++)};
  Outcome outcome = try_once(test, attempt);
  cases_run_ += outcome.verdict == Verdict::skip ? 0 : 1;
  const auto evidence = outcome.evidence;
  if (const auto damage =
          evidence ? recognise_damage(evidence->actual, evidence->expected, evidence->stale)
                   : std::nullopt) {
    outcome.record.damage = damage->shape;
    outcome.record.damage_detail = damage->detail;
  }
  add_process_faults(outcome);
  if (evidence && !outcome.spent) {
    if (before_control) {
      before_control(outcome);
    }
    attempt.control = true;
    attempt.seed = ~attempt.seed;
    Outcome control = try_once(test, attempt);
    add_control(outcome.record, control);
    control = {.verdict = control.verdict == Verdict::lost ? Verdict::lost : Verdict::pass};
    add_process_faults(control);
    if (control.record.kind != Record::Kind::none) {
      outcome.record.control_detail += "\nIn the control: " + control.message();
    }
    outcome.spent = control.spent;
  }
  return outcome;
}

Outcome Executor::run_without_control(const Case& test) {
  Outcome outcome = try_once(test, {.api = test.api});
  add_process_faults(outcome);
  return outcome;
}

Outcome Executor::run_as_peer(const Case& test, std::uint32_t seed, Line& line) {
  Outcome outcome = try_once(test, {.api = test.api, .seed = seed, .line_to_first = &line});
  add_process_faults(outcome);
  return outcome;
}

void Executor::add_process_faults(Outcome& outcome) {
  for (const std::string& message : rig_.instance().take_messages()) {
    add_failure(outcome, Verdict::fail, validation_record(message));
  }
  if (rig_.vulkan().queue().lost() && outcome.verdict != Verdict::lost) {
    add_failure(outcome, Verdict::lost, {Record::Kind::lost, say("the Vulkan queue was lost")});
  }
  outcome.spent = outcome.spent || outcome.verdict == Verdict::lost;
}

}  // namespace interop
