// For the cases that show an advertised path to carry data at least once, in whichever way.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "interop/interop.h"

namespace interop {

class Alternatives {
 public:
  explicit Alternatives(Interop& interop) : interop_(interop) { interop.require_sharing(); }

  // Runs the exchange unless an earlier one has worked. No false premise excuses it.
  void attempt(std::string_view name, const std::function<void(Interop&)>& exchange);
  // Whether one has worked or failed, and not just skipped.
  [[nodiscard]] bool any_ran() const { return worked_ || failure_; }
  // Fails the case unless one has worked. `complaint` says what is advertised in vain.
  void expect_one_worked(std::string_view complaint) const;

 private:
  Interop& interop_;
  bool worked_ = false;
  std::optional<Record> failure_;  // the first
  std::vector<std::string> endings_;
};

}  // namespace interop
