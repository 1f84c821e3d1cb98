#include "harness/leaks.h"

#include <fstream>

#include "base/errors.h"
#include "base/fd.h"

namespace interop {
namespace {

constexpr unsigned kWarmUpRounds = 100;
// A driver may free late, so a little growth is no leak. One descriptor in every 30 rounds is.
constexpr long kSpareFds = 32;
// Cases touch at least 64 KiB a round, which would make twice this.
constexpr long kSpareBytes = 32L << 20;

long resident_bytes() {
  long total_pages = 0;
  long resident_pages = 0;
  std::ifstream("/proc/self/statm") >> total_pages >> resident_pages;
  return resident_pages * sysconf(_SC_PAGESIZE);
}

}  // namespace

void expect_no_leak(const std::function<void(unsigned)>& round, unsigned rounds) {
  unsigned number = 0;
  while (number < kWarmUpRounds) {
    round(number++);
  }
  const auto fds = static_cast<long>(count_open_fds());
  const long bytes = resident_bytes();
  while (number < kWarmUpRounds + rounds) {
    round(number++);
    // Early, so that a leak neither hits the limit on descriptors nor starves the cases after it.
    if (number % 20 == 0) {
      const long more_fds = static_cast<long>(count_open_fds()) - fds;
      check(more_fds <= kSpareFds, "{} descriptors leaked in {} rounds", more_fds,
            number - kWarmUpRounds);
    }
  }
  const long more_bytes = resident_bytes() - bytes;
  check(more_bytes <= kSpareBytes, "resident memory grew by {} MiB in {} rounds", more_bytes >> 20,
        rounds);
}

}  // namespace interop
