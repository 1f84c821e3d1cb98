#include "harness/execute.h"

#include <fmt/ranges.h>

#include "format/damage.h"
#include "vulkan/queue.h"

namespace interop {
namespace {

// Bounds a worker's memory, and is rare enough that neighbouring cases share their shaders.
constexpr unsigned kCasesSharingShaders = 500;

Outcome run_body(Interop& interop, const Case& test) {
  try {
    test.body(interop);
    interop.settle();
    return {interop.warned() ? Verdict::warn : Verdict::pass,
            fmt::format("{}", fmt::join(interop.notes(), "\n"))};
  } catch (const Skip& skip) {
    return {Verdict::skip, skip.what()};
  } catch (const Refusal& refusal) {
    return {Verdict::warn, refusal.what()};
  } catch (const Mismatch& mismatch) {
    if (!interop.control() && interop.withholds_semaphores()) {
      return {Verdict::warn,
              fmt::format("without the semaphores that this driver offers, {}", mismatch.what())};
    }
    return {Verdict::fail, mismatch.what(), mismatch.evidence};
  } catch (const DeviceLost& lost) {
    return {Verdict::lost, lost.what()};
  } catch (const vk::DeviceLostError& lost) {
    return {Verdict::lost, lost.what()};
  } catch (const std::logic_error& error) {
    return {Verdict::fail,
            fmt::format("a fault of the suite, not of the driver: {}", error.what())};
  } catch (const std::exception& failure) {
    return {Verdict::fail, failure.what()};
  }
}

std::string explain_control(const Outcome& control) {
  if (control.verdict <= Verdict::warn) {
    return "the same operations on unshared objects are right, so the fault lies in sharing";
  }
  if (control.evidence) {
    return fmt::format(
        "{0} also reads wrong data from an unshared object, so this is a general fault of {0}",
        control.evidence->api);
  }
  return "no answer, since " + control.message.substr(0, control.message.find('\n'));
}

void add_failure(Outcome& outcome, Verdict verdict, const std::string& message) {
  outcome.message = outcome.verdict >= Verdict::fail ? outcome.message + '\n' + message : message;
  outcome.verdict = std::max(outcome.verdict, verdict);
}

}  // namespace

std::string_view name_of(Verdict verdict) {
  constexpr std::array kNames{"pass", "warn", "skip", "fail", "lost"};
  return kNames.at(static_cast<std::size_t>(verdict));
}

Outcome Executor::try_once(const Case& test, Attempt attempt) {
  Interop interop(rig_, std::move(attempt));
  Outcome outcome = run_body(interop, test);
  if (outcome.verdict == Verdict::fail && !interop.doubt().empty() && !interop.control()) {
    return {Verdict::warn, fmt::format("{}, and {}", interop.doubt(), outcome.message)};
  }
  if (outcome.verdict >= Verdict::fail && !interop.steps().empty()) {
    outcome.message += fmt::format("\nSteps: {}", fmt::join(interop.steps(), "; "));
  }
  return outcome;
}

Outcome Executor::run(const Group& group, const Case& test) {
  if (++cases_run_ % kCasesSharingShaders == 0) {
    rig_.delete_shaders();
  }
  // A case's first attempt has the same data in every process. A later one, the control included,
  // must not find its answer in memory that an earlier one left behind.
  Attempt attempt{group.full_name(test), test.api, attempts_[&test]++};
  for (const unsigned char c : attempt.case_name) {
    attempt.seed = (attempt.seed ^ c) * 16777619U;
  }
  Outcome outcome = try_once(test, attempt);
  if (const auto evidence = outcome.evidence) {
    if (const auto damage =
            recognise_damage(evidence->actual, evidence->expected, evidence->stale)) {
      outcome.message += "\nDamage: " + *damage;
    }
    attempt.control = true;
    attempt.seed = ~attempt.seed;
    const Outcome control = try_once(test, attempt);
    outcome.message += "\nControl: " + explain_control(control);
    if (control.verdict == Verdict::lost) {
      outcome.verdict = Verdict::lost;
    }
  }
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
    add_failure(outcome, Verdict::fail, "Validation: " + message);
  }
  if (rig_.vulkan().queue().lost() && outcome.verdict != Verdict::lost) {
    add_failure(outcome, Verdict::lost, "the Vulkan queue was lost");
  }
}

}  // namespace interop
