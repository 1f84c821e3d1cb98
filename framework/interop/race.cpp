#include "interop/race.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "gl/on_purpose.h"
#include "interop/mismatch.h"

namespace interop {
namespace {

std::string_view describe(Lateness lateness) {
  constexpr std::array kWays{"busy for a moment", "busy for a while", "behind another queue",
                             "held back by the host"};
  return kWays.at(static_cast<std::size_t>(lateness));
}

bool is_lost_without_the_wait(Interop& interop, const std::function<void(Interop&)>& race) {
  const gl::OnPurpose marked(interop.gl(), gl::kWithoutTheWait);
  Interop control(interop.rig(), interop.attempt_without_waits());
  control.lateness = interop.lateness;
  try {
    race(control);
  } catch (const Mismatch&) {
    return true;
  } catch (const Failure&) {
    return false;  // nothing is promised of such calls
  } catch (...) {
    interop.step("the race is run again without its wait");
    throw;
  }
  return false;
}

}  // namespace

bool run_race(Interop& interop, const std::string& kind,
              const std::function<void(Interop&)>& race) {
  if (interop.control()) {
    race(interop);
    return true;
  }
  std::array ways{Lateness::brief, Lateness::busy, Lateness::other_queue, Lateness::held};
  Lateness& first = interop.rig().first_lateness[kind];
  std::rotate(ways.begin(), std::ranges::find(ways, std::max(first, interop.least_lateness)),
              ways.end());
  std::vector<std::string_view> tried;
  for (const Lateness way : ways) {
    interop.lateness = way;
    try {
      race(interop);
      if (interop.judges_data() && is_lost_without_the_wait(interop, race)) {
        first = way > Lateness::busy ? way : Lateness::brief;
        interop.note(fmt::format("Without the wait it reads wrong data, with the late side {}.",
                                 describe(way)));
        return true;
      }
      tried.push_back(describe(way));
    } catch (const Skip& skip) {
      if (way <= Lateness::busy) {  // which any driver can be
        throw;
      }
      interop.turn_to(nullptr, "");
    }
  }
  if (interop.judges_data()) {
    interop.unproven = say(
        "the race proved nothing: the data is right without the wait too, with the late side {}",
        fmt::format("{}", fmt::join(tried, ", or ")));
  }
  return !interop.judges_data();
}

}  // namespace interop
