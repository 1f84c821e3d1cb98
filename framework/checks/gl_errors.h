// Checks on the error that a GL call raises.
#pragma once

#include <string_view>

#include "interop/interop.h"

namespace interop {

// Fails the case unless the pending error is `wanted`, which may be GL_NO_ERROR.
void expect_error(Interop& interop, GLenum wanted, std::string_view action);
// The same where the specification is unclear, so the verdict is at most a warning.
void prefer_error(Interop& interop, GLenum wanted, std::string_view action);

// For a call with two mistakes, of which a driver may report either.
void expect_some_error(Interop& interop, std::string_view action);

}  // namespace interop
