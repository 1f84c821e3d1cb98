// Planted faults in single commands and pieces of state, as they meet an imported object.
// selftest/product/planted_commands.csv lists them.
#pragma once

#include "planted_history_hooks.h"

namespace emulated::gl::history::commands {

std::vector<Fault> texture_faults();
std::vector<Fault> drawing_faults();
std::vector<Fault> transfer_faults();
std::vector<Fault> lifetime_faults();

}  // namespace emulated::gl::history::commands
