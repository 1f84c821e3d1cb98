#pragma once

#include <functional>
#include <string>
#include <vector>

namespace interop {

inline constexpr unsigned kLeakRounds = 1000;

// Runs `round(n)` that many times after a warm-up, in which drivers fill their pools. Fails the
// case if open descriptors or memory grow with the rounds. Memory is what is resident, and what
// DRM drivers report; only a leak of 32 MiB over all the rounds shows in it.
void expect_no_leak(const std::function<void(unsigned)>& round, unsigned rounds = kLeakRounds);

// The bytes that the files of /proc/self/fdinfo report (Linux, "DRM client usage stats").
long drm_bytes(const std::vector<std::string>& fdinfos);

}  // namespace interop
