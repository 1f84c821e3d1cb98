#include <sys/resource.h>

#include <fstream>

#include "node.h"

namespace nogpu_test {

std::ptrdiff_t entries(const std::filesystem::path& folder) {
  return std::distance(std::filesystem::directory_iterator(folder), {});
}

std::ptrdiff_t descriptors_of_all_threads() {
  std::ptrdiff_t count = 0;
  for (const auto& task : std::filesystem::directory_iterator("/proc/self/task")) {
    count += entries(task.path() / "fd");
  }
  return count;
}

std::uint64_t resident_bytes() {
  std::uint64_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * kPage;
}

TEST(Leaks, HandlesTakeNoDescriptorsAndPassTheirLimit) {
  in_another_process([] {
    const rlimit limit{64, 64};
    ASSERT_EQ(setrlimit(RLIMIT_NOFILE, &limit), 0);
    const Node node;
    const auto before = entries("/proc/self/fd");
    for (int round = 0; round < 200; ++round) {
      const Node other;
      node.import_buffer(other.export_buffer(other.amdgpu_buffer(kPage)));
      node.syncobj();
    }
    EXPECT_EQ(entries("/proc/self/fd"), before);
  });
}

TEST(Leaks, WhatIsClosedIsFreed) {
  const Node node;
  const auto round = [&] {
    const Node other;  // closed with its handles open
    const File file = other.export_buffer(other.amdgpu_buffer(kPage));
    other.syncobj();
    const std::uint32_t handle = node.import_buffer(file);
    Mapping(node, node.amdgpu_offset(handle), kPage).words()[0] = 1;
    node.close_buffer(handle);
  };
  round();
  const auto descriptors = descriptors_of_all_threads();
  const std::uint64_t bytes = resident_bytes();
  for (int number = 0; number < 2000; ++number) {
    round();
  }
  EXPECT_LT(descriptors_of_all_threads(), descriptors + 100);
  EXPECT_LT(resident_bytes(), bytes + (2 << 20));
}

TEST(Leaks, AKeeperHoldsNoneOfTheApplicationsFiles) {
  in_another_process([] {
    std::array<int, 2> ends{};
    ASSERT_EQ(pipe2(ends.data(), O_NONBLOCK), 0);
    Node().syncobj();
    close(ends[1]);
    char byte = 0;
    EXPECT_EQ(read(ends[0], &byte, 1), 0);
  });
}

}  // namespace nogpu_test
