#pragma once

#include <string>
#include <vector>

namespace interop {

// As NAME=value, the environment variables that choose or tune a driver, and hold no secret.
std::vector<std::string> driver_variables();

}  // namespace interop
