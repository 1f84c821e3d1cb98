#include "harness/verdict.h"

#include <fmt/ranges.h>

#include "trace/listing.h"

namespace interop {
namespace {

Outcome outcome_of(const std::function<void()>& work) {
  try {
    work();
    return {};
  } catch (const Skip& skip) {
    return {Verdict::skip, skip.what()};
  } catch (const Mismatch& mismatch) {
    return {Verdict::fail, mismatch.what(), mismatch.evidence};
  } catch (const Leak& leak) {
    return {.verdict = Verdict::fail, .message = leak.what(), .spent = true};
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

}  // namespace

std::string_view name_of(Verdict verdict) {
  constexpr std::array kNames{"pass", "warn", "skip", "fail", "lost"};
  return kNames.at(static_cast<std::size_t>(verdict));
}

Outcome judge(Interop& interop, const Case& test) {
  Outcome outcome = outcome_of([&] {
    test.body(interop);
    interop.settle();
  });
  trace::note_ending(outcome.verdict >= Verdict::fail);
  if (outcome.verdict == Verdict::fail) {
    // A failure stands unless something that the case assumed proves false.
    Outcome premises = outcome_of([&] { interop.require_assumed_premises(); });
    outcome.spent = outcome.spent || premises.verdict == Verdict::lost;
    if (premises.verdict == Verdict::skip) {
      premises.spent = outcome.spent;
      outcome = std::move(premises);
    }
  }
  if (outcome.verdict >= Verdict::fail) {
    if (!interop.steps().empty()) {
      outcome.message += fmt::format("\nSteps: {}", fmt::join(interop.steps(), "; "));
    }
  } else if (!interop.premises_to_report().empty()) {
    outcome = {Verdict::warn, fmt::format("{}\nThe cases that rest on this skip.",
                                          fmt::join(interop.premises_to_report(), "\n"))};
  } else if (outcome.verdict == Verdict::pass) {
    outcome = {interop.warned() ? Verdict::warn : Verdict::pass,
               fmt::format("{}", fmt::join(interop.notes(), "\n"))};
  }
  return outcome;
}

}  // namespace interop
