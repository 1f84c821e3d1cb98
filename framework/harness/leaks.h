#pragma once

#include <functional>

namespace interop {

inline constexpr unsigned kLeakRounds = 1000;

// Runs `round(n)` that many times after a warm-up, in which drivers fill their pools. Fails the
// case if open descriptors or resident memory grow with the rounds.
void expect_no_leak(const std::function<void(unsigned)>& round, unsigned rounds = kLeakRounds);

}  // namespace interop
