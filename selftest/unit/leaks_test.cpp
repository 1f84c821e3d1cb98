#include "checks/leaks.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "base/errors.h"
#include "base/fd.h"

namespace interop::leaks_test {

TEST(Leaks, ReadsWhatDrmDriversReport) {
  const std::string fdinfo(
      "pos:\t0\ndrm-driver:\tx\ndrm-total-vram:\t3 MiB\ndrm-total-gtt:\t8 KiB\ndrm-total-cpu:\t5\n"
      "drm-memory-vram:\t3072 KiB\ndrm-total-cycles-rcs:\t99999999\n");
  EXPECT_EQ(drm_bytes({fdinfo}), (3 << 20) + (8 << 10) + 5);
  EXPECT_EQ(drm_bytes({"drm-total-vram:\t5120 MiB\n"}), std::int64_t{5} << 30);
}

TEST(Leaks, CountsEachDrmClientOnce) {
  const std::string first = "drm-pdev:\t0000:01:00.0\ndrm-client-id:\t7\ndrm-total-vram:\t1\n";
  const std::string second = "drm-pdev:\t0000:01:00.0\ndrm-client-id:\t8\ndrm-total-vram:\t10\n";
  const std::string other_gpu =
      "drm-pdev:\t0000:02:00.0\ndrm-client-id:\t7\ndrm-total-vram:\t100\n";
  EXPECT_EQ(drm_bytes({first, second, first, other_gpu, "pos:\t0\n"}), 111);
}

TEST(Leaks, SeesDescriptorsAndMemoryGrow) {
  std::vector<UniqueFd> fds;
  std::vector<std::vector<char>> blocks;
  EXPECT_NO_THROW(expect_no_leak([](unsigned) { const UniqueFd closed(dup(0)); }));
  EXPECT_THROW(expect_no_leak([&](unsigned) { fds.emplace_back(dup(2)); }), Failure);
  EXPECT_THROW(expect_no_leak([&](unsigned) { blocks.emplace_back(65536, 1); }), Failure);
}

TEST(Leaks, TakesNoJumpForALeak) {
  std::vector<UniqueFd> fds;
  std::vector<std::vector<char>> blocks;
  EXPECT_NO_THROW(expect_no_leak([&](unsigned round) {
    if (round == 500 || round == 1500) {
      blocks.emplace_back(62 << 20, 1);
      std::generate_n(std::back_inserter(fds), 50, [] { return UniqueFd(dup(2)); });
    }
  }));
  EXPECT_EQ(blocks.size(), 2U);
}

TEST(Leaks, SeesALeakThatComesInSlabs) {
  std::vector<std::vector<char>> slabs;
  EXPECT_THROW(expect_no_leak([&](unsigned round) {
                 if (round % 600 == 0) {
                   slabs.emplace_back(40 << 20, 1);
                 }
               }),
               Failure);
}

}  // namespace interop::leaks_test
