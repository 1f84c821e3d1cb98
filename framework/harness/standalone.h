#pragma once

#include <memory>

#include "harness/execute.h"
#include "harness/options.h"

namespace interop {

// Runs cases for a protocol that owns standard output and has no one to restart the drivers.
class Standalone {
 public:
  explicit Standalone(const Options& options) : options_(options) {}

  // Starts the drivers when needed; if they do not start, the case fails. Whatever they print
  // goes to standard error. A failure's message ends with the command that repeats it.
  Outcome run(const Group& group, const Case& test);
  // The message, and for a failure the command that repeats it.
  [[nodiscard]] std::string explain(const Group& group, const Case& test,
                                    const Outcome& outcome) const;

 private:
  const Options& options_;
  std::unique_ptr<Executor> executor_;
  std::string cannot_start_;
};

}  // namespace interop
