#include "checks/leaks.h"

#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

#include "base/errors.h"
#include "base/fd.h"

namespace interop {
namespace {

// A driver may free late, so a little growth is no leak.
constexpr std::int64_t kSpareFds = 32;
// Cases touch at least 64 KiB a round, which would make twice this.
constexpr std::int64_t kSpareBytes = 32 << 20;

std::int64_t used_bytes() {
  std::int64_t total_pages = 0;
  std::int64_t resident_pages = 0;
  std::ifstream("/proc/self/statm") >> total_pages >> resident_pages;
  std::vector<std::string> fdinfos;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fdinfo")) {
    std::getline(std::ifstream(entry.path()), fdinfos.emplace_back(), '\0');
  }
  return resident_pages * sysconf(_SC_PAGESIZE) + drm_bytes(fdinfos);
}

struct DrmClient {
  std::string identity;
  std::int64_t bytes = 0;
};

DrmClient read_client(std::istringstream fdinfo) {
  std::string identity;
  // A driver has either of the two keys, or both for the same memory.
  std::array<std::int64_t, 2> sums{};
  for (std::string line; std::getline(fdinfo, line);) {
    std::string key;
    std::string unit;
    std::int64_t amount = 0;
    std::istringstream(line) >> key >> amount >> unit;
    const bool total = key.starts_with("drm-total-") && !key.starts_with("drm-total-cycles");
    if (total || key.starts_with("drm-memory-")) {
      sums.at(total ? 0 : 1) += amount << ((unit == "KiB" ? 10 : 0) + (unit == "MiB" ? 20 : 0));
    } else if (key == "drm-pdev:" || key == "drm-client-id:") {
      identity += line;
    }
  }
  return {identity, std::max(sums[0], sums[1])};
}

}  // namespace

std::int64_t drm_bytes(const std::vector<std::string>& fdinfos) {
  std::set<std::string> counted;  // duplicates of a descriptor report the same client
  std::int64_t bytes = 0;
  for (const std::string& fdinfo : fdinfos) {
    const DrmClient client = read_client(std::istringstream(fdinfo));
    if (client.identity.empty() || counted.insert(client.identity).second) {
      bytes += client.bytes;
    }
  }
  return bytes;
}

bool Growth::stepped(std::int64_t amount) {
  if (amount - level_ <= spare_) {
    return false;
  }
  level_ = amount;
  ++steps_;
  return true;
}

void expect_no_leak(const std::function<void(unsigned)>& round, unsigned rounds) {
  const unsigned warm_up = rounds / 10;
  for (unsigned number = 0; number < warm_up; ++number) {
    round(number);
  }
  Growth fds(static_cast<long>(count_open_fds()), kSpareFds);
  Growth bytes(used_bytes(), kSpareBytes);
  for (unsigned done = 1, last = rounds; done <= last; ++done) {
    round(warm_up + done - 1);
    // Often, so that a leak neither hits the limit on descriptors nor starves the cases after it.
    if (done % 20 == 0 && fds.stepped(static_cast<long>(count_open_fds()))) {
      if (fds.goes_on()) {
        throw Leak(say("{} descriptors leaked in {} rounds, and the number keeps growing",
                       fds.total(), done));
      }
      last = done + rounds;
    }
    if (done % rounds == 0 && bytes.stepped(used_bytes())) {
      if (bytes.goes_on()) {
        throw Leak(say("memory grew by {} MiB in {} rounds, and keeps growing", bytes.total() >> 20,
                       done));
      }
      last = done + rounds;
    }
  }
}

}  // namespace interop
