// What the parts of the stand-in share within one process. docs/no-gpu.md is the map.
#pragma once

#include <cerrno>
#include <cstdint>
#include <mutex>
#include <span>

namespace nogpu {

// libc's entry points carry no pointer to state of ours, so there is one of each kind a process.
// It is never destroyed, since other threads may still call in while the process exits.
template <typename State>
State& the() {
  static auto* const kState = new State();
  return *kState;
}

// Guards all of that state. Never call the shim while holding it, since the shim calls us back.
[[nodiscard]] inline std::unique_lock<std::mutex> lock() {
  return std::unique_lock(the<std::mutex>());
}

// Gives the lock up while its holder sleeps.
class Unlocked {
 public:
  Unlocked() { the<std::mutex>().unlock(); }
  ~Unlocked() { the<std::mutex>().lock(); }
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;
};

// Thrown to fail the call with this errno.
struct Refusal {
  int error;
};

inline void insist(bool holds, int error) {
  if (!holds) {
    throw Refusal{error};
  }
}

// The uAPI passes pointers as 64-bit numbers.
template <typename Element>
std::span<Element> user_array(std::uint64_t address, std::size_t count) {
  insist(address != 0 || count == 0, EFAULT);
  return {reinterpret_cast<Element*>(address), count};  // NOLINT(performance-no-int-to-ptr)
}

template <typename Value>
Value& user_value(std::uint64_t address) {
  return user_array<Value>(address, 1).front();
}

}  // namespace nogpu
