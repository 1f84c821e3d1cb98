#pragma once

#include <functional>

#include "interop/interop.h"

namespace interop {

// Fails the case if the driver has closed a descriptor that is still the caller's.
void expect_still_open(UniqueFd& fd, std::string_view after);

// Gives `fd` to `import`, which must take it, and then calls `destroy`, which deletes what was made
// of it. Fails the case if the driver closes the descriptor twice. No specification says how
// soon it must close it, so one that stays open is a warning.
void expect_taken_and_closed_once(Interop& interop, UniqueFd fd,
                                  const std::function<void(UniqueFd)>& import,
                                  const std::function<void()>& destroy);

}  // namespace interop
