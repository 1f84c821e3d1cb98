// A race shows that it could have been lost: its control, which lacks the wait, reads wrong data.
#pragma once

#include "interop/interop.h"

namespace interop {

// Runs `race`, in which some side is late at a handover, and then its control. While the control is
// right too, it does both again with a surer way to be late. Returns false, and says so in the
// result, if none has helped. Races of one `kind` are taken to need the same way.
bool run_race(Interop& interop, const std::string& kind, const std::function<void(Interop&)>& race);

// The body of a hand-written case that is such a race.
template <typename... Arguments>
auto as_race(void (*body)(Interop&, Arguments...)) {
  return [body](Interop& interop, Arguments... arguments) {
    run_race(interop, "", [&](Interop& each) { body(each, arguments...); });
  };
}

}  // namespace interop
