#pragma once

#include <functional>

#include "base/fd.h"

namespace interop {

// Gives `fd` to `import`, which must take it, and then calls `destroy`, which deletes what was made
// of it. Fails the case if the driver closes the descriptor twice, or never.
void expect_taken_and_closed_once(UniqueFd fd, const std::function<void(UniqueFd)>& import,
                                  const std::function<void()>& destroy);

}  // namespace interop
