#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace interop {

inline constexpr unsigned kLeakRounds = 1000;

// Tells growth that goes on from a pool that jumps once or twice.
class Growth {
 public:
  Growth(std::int64_t start, std::int64_t spare) : start_(start), level_(start), spare_(spare) {}

  // Whether the amount has grown by more than the spare since it last did.
  bool stepped(std::int64_t amount);
  [[nodiscard]] bool goes_on() const { return steps_ >= kStepsOfALeak; }
  [[nodiscard]] std::int64_t total() const { return level_ - start_; }

 private:
  static constexpr unsigned kStepsOfALeak = 3;

  std::int64_t start_;
  std::int64_t level_;
  std::int64_t spare_;
  unsigned steps_ = 0;
};

// Runs `round(n)` that many times after a warm-up, in which drivers fill their pools, and as often
// again after each step of growth. Fails the case if open descriptors or memory keep growing.
// Memory is what is resident, and what DRM drivers report; only a leak of 32 MiB in that many
// rounds shows.
void expect_no_leak(const std::function<void(unsigned)>& round, unsigned rounds = kLeakRounds);

// The bytes that the files of /proc/self/fdinfo report (Linux, "DRM client usage stats").
std::int64_t drm_bytes(const std::vector<std::string>& fdinfos);

}  // namespace interop
