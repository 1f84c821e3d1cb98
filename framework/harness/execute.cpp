#include "harness/execute.h"

#include <fmt/ranges.h>

#include "interop/interop.h"
#include "interop/mismatch.h"
#include "vulkan/queue.h"

namespace interop {
namespace {

struct Attempt {
  Outcome outcome;
  std::shared_ptr<const Evidence> evidence{};
};

Attempt run_body(Interop& interop, const Case& test) {
  try {
    test.body(interop);
    interop.settle();
    return {{interop.warnings().empty() ? Verdict::pass : Verdict::warn,
             fmt::format("{}", fmt::join(interop.warnings(), "\n"))}};
  } catch (const Skip& skip) {
    return {{Verdict::skip, skip.what()}};
  } catch (const Mismatch& mismatch) {
    return {{Verdict::fail, mismatch.what()}, mismatch.evidence};
  } catch (const DeviceLost& lost) {
    return {{Verdict::lost, lost.what()}};
  } catch (const vk::DeviceLostError& lost) {
    return {{Verdict::lost, lost.what()}};
  } catch (const std::logic_error& error) {
    return {
        {Verdict::fail, fmt::format("a fault of the suite, not of the driver: {}", error.what())}};
  } catch (const std::exception& failure) {
    return {{Verdict::fail, failure.what()}};
  }
}

Attempt attempt(Rig& rig, const Case& test, Mode mode) {
  Interop interop(rig, test.api, mode);
  Attempt result = run_body(interop, test);
  if (result.outcome.verdict >= Verdict::fail && !interop.steps().empty()) {
    result.outcome.message += fmt::format("\nSteps: {}", fmt::join(interop.steps(), "; "));
  }
  return result;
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

Outcome execute(Rig& rig, const Case& test) {
  Outcome outcome = attempt(rig, test, Mode::shared).outcome;
  for (const std::string& message : rig.instance().take_messages()) {
    add_failure(outcome, Verdict::fail, "Validation: " + message);
  }
  if (rig.vulkan().queue().lost() && outcome.verdict != Verdict::lost) {
    add_failure(outcome, Verdict::lost, "the Vulkan queue was lost");
  }
  return outcome;
}

}  // namespace interop
