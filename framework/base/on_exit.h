#pragma once

#include <utility>

namespace interop {

// Undoes a change of state when the scope ends, however it ends.
template <typename Action>
class [[nodiscard]] OnExit {
 public:
  explicit OnExit(Action action) : action_(std::move(action)) {}
  OnExit(const OnExit&) = delete;
  OnExit& operator=(const OnExit&) = delete;
  // NOLINTNEXTLINE(bugprone-exception-escape): a worker that cannot restore its state must end
  ~OnExit() { action_(); }

 private:
  Action action_;
};

}  // namespace interop
