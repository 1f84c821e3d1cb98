#pragma once

#include <string>

#include "harness/registry.h"
#include "interop/rig.h"

namespace interop {

// After `lost`, the process must not run another case.
enum class Verdict { pass, warn, skip, fail, lost };

std::string_view name_of(Verdict verdict);

struct Outcome {
  Verdict verdict = Verdict::pass;
  std::string message{};
};

// Runs one case, and leaves the rig as it found it.
Outcome execute(Rig& rig, const Case& test);

}  // namespace interop
