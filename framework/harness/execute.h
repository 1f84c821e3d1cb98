#pragma once

#include <string>
#include <unordered_map>

#include "harness/registry.h"
#include "interop/interop.h"
#include "interop/mismatch.h"

namespace interop {

// After `lost`, the process must not run another case.
enum class Verdict { pass, warn, skip, fail, lost };

std::string_view name_of(Verdict verdict);

struct Outcome {
  Verdict verdict = Verdict::pass;
  std::string message{};
  std::shared_ptr<const Evidence> evidence{};  // of a failed data check
};

// Runs cases on one rig.
class Executor {
 public:
  // Throws CannotRun if the drivers do not start.
  explicit Executor(const RigOptions& options) : rig_(options) {}

  Rig& rig() { return rig_; }
  // Leaves the rig as it found it. A failed data check gets a diagnosis and a control run.
  Outcome run(const Case& test);

 private:
  Outcome attempt(const Case& test, Mode mode);

  Rig rig_;
  std::unordered_map<const Case*, std::uint32_t> attempts_;
};

}  // namespace interop
