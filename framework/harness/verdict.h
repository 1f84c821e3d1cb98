// How a case's ending becomes its verdict. Nothing else turns a failure into a skip or a warning.
#pragma once

#include <string>

#include "harness/registry.h"
#include "interop/interop.h"
#include "interop/mismatch.h"

namespace interop {

enum class Verdict { pass, warn, skip, fail, lost };

std::string_view name_of(Verdict verdict);

struct Outcome {
  Verdict verdict = Verdict::pass;
  Record record{};                             // of a pass, only notes among its details
  std::shared_ptr<const Evidence> evidence{};  // of a failed data check
  // The process must not run another case. The case or its control has lost the device, or it
  // leaks.
  bool spent = false;

  [[nodiscard]] std::string message() const { return to_string(record); }
};

// Runs the case's body once.
Outcome judge(Interop& interop, const Case& test);

}  // namespace interop
