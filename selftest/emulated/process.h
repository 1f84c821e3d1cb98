// What the parts of the emulated stack share within one process. docs/emulated-stack.md is the map.
#pragma once

#include <fmt/format.h>

#include <mutex>
#include <span>
#include <string_view>

namespace emulated {

// Drivers' entry points carry no pointer to state of ours, so there is one of each kind a process.
// It is never destroyed, since other threads may still call in while the process exits.
template <typename State>
State& the() {
  static auto* const kState = new State();
  return *kState;
}

// Guards all of that state. Never wait for another thread while holding it.
[[nodiscard]] inline std::unique_lock<std::recursive_mutex> lock() {
  return std::unique_lock(the<std::recursive_mutex>());
}

struct Hook {
  std::string_view name;
  void* function;
};

void* find_hook(std::span<const Hook> hooks, std::string_view name);

// Reports that the application broke a rule: on standard error, in $INTEROP_EMULATED_LOG, and as
// an error from the next call that checks take_complaint().
void report(std::string_view rule, const std::string& what);
// The first report since the last call, or nothing.
std::string take_complaint();

// With $INTEROP_EMULATED_LENIENT the stack forgives what a software driver does, so that other
// suites can meet the planted faults.
bool lenient();

// The application's debug groups. One that starts with "on purpose:" waives the rules that it
// names.
void push_debug_group(std::string_view message);
void pop_debug_group();
bool waived(std::string_view rule);

template <typename... Args>
bool insist(bool holds, std::string_view rule, fmt::format_string<Args...> what, Args&&... args) {
  if (holds || lenient() || waived(rule)) {
    return true;
  }
  report(rule, fmt::format(what, std::forward<Args>(args)...));
  return false;
}

}  // namespace emulated
