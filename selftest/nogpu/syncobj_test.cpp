#include <linux/sync_file.h>

#include "node.h"

namespace nogpu_test {

constexpr std::uint32_t kForSubmit = DRM_SYNCOBJ_WAIT_FLAGS_WAIT_FOR_SUBMIT;
constexpr int kPatienceMs = 10'000;

TEST(Syncobj, IsSignalledAndReset) {
  const Node node;
  EXPECT_EQ(node.wait(node.syncobj(true)), 0);
  const std::uint32_t handle = node.syncobj();
  EXPECT_EQ(node.wait(handle), EINVAL);
  node.signal(handle);
  EXPECT_EQ(node.wait(handle), 0);
  EXPECT_EQ(node.wait(handle), 0);
  node.reset(handle);
  EXPECT_EQ(node.wait(handle, 0, kForSubmit), ETIME);
  node.must(DRM_IOCTL_SYNCOBJ_DESTROY, drm_syncobj_destroy{handle});
  EXPECT_EQ(node.wait(handle), ENOENT);
}

TEST(Syncobj, AWaitLastsUntilItsDeadline) {
  const Node node;
  const std::int64_t deadline = in_ms(30);
  EXPECT_EQ(node.wait(node.syncobj(), 0, kForSubmit, deadline), ETIME);
  EXPECT_GE(in_ms(0), deadline);
}

TEST(Syncobj, ATimelineOnlyAdvances) {
  const Node node;
  const std::uint32_t handle = node.syncobj();
  constexpr std::uint64_t kPoint = 5ULL << 32;
  node.signal(handle, kPoint);
  node.signal(handle, 3);
  EXPECT_EQ(node.query(handle), kPoint);
  EXPECT_EQ(node.wait(handle, kPoint), 0);
  EXPECT_EQ(node.wait(handle, kPoint + 1), EINVAL);
  EXPECT_EQ(node.wait(handle, kPoint + 1, DRM_SYNCOBJ_WAIT_FLAGS_WAIT_AVAILABLE), ETIME);
  node.reset(handle);
  EXPECT_EQ(node.query(handle), 0U);
  node.signal(handle, 2);
  EXPECT_EQ(node.query(handle), 2U);
  node.signal(handle);
  EXPECT_EQ(node.query(handle), 0U);
}

TEST(Syncobj, AWaitIsForAnyOrAll) {
  const Node node;
  const std::array handles{node.syncobj(), node.syncobj()};
  drm_syncobj_wait wait{address(handles.data()), in_ms(kPatienceMs), 2, kForSubmit};
  const std::jthread other([&] {
    pause_a_little();
    node.signal(handles[1]);
  });
  EXPECT_EQ(node.must(DRM_IOCTL_SYNCOBJ_WAIT, wait).first_signaled, 1U);
  EXPECT_LT(in_ms(0), wait.timeout_nsec);
  wait.timeout_nsec = 0;
  wait.flags |= DRM_SYNCOBJ_WAIT_FLAGS_WAIT_ALL;
  EXPECT_EQ(node.call(DRM_IOCTL_SYNCOBJ_WAIT, wait), ETIME);
}

TEST(Syncobj, AResetDoesNotTakeAFenceFromItsWaiter) {
  const Node node;
  // The wait sleeps on the first, and so cannot see the second while that is signalled.
  const std::array handles{node.syncobj(), node.syncobj()};
  const std::jthread other([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(500));
    node.signal(handles[1]);
    node.reset(handles[1]);
    node.signal(handles[0]);
  });
  node.must(DRM_IOCTL_SYNCOBJ_WAIT, drm_syncobj_wait{address(handles.data()), in_ms(kPatienceMs), 2,
                                                     kForSubmit | DRM_SYNCOBJ_WAIT_FLAGS_WAIT_ALL});
}

TEST(Syncobj, TwoProcessesWakeEachOther) {
  const Node node;
  const std::uint32_t handle = node.syncobj();
  const File file = node.export_syncobj(handle);
  const std::int64_t deadline = in_ms(kPatienceMs);
  const auto play = [&](const Node& own, std::uint32_t timeline, std::uint64_t first) {
    for (std::uint64_t point = first; point < 200; point += 2) {
      ASSERT_EQ(own.wait(timeline, point, kForSubmit, deadline), 0);
      own.signal(timeline, point + 1);
    }
  };
  const Child child([&] {
    const Node other;
    play(other, other.import_syncobj(file), 1);
  });
  node.signal(handle, 1);
  play(node, handle, 2);
  EXPECT_LT(in_ms(0), deadline);
}

TEST(Syncobj, TransfersBetweenBinaryAndTimeline) {
  const Node node;
  const std::uint32_t binary = node.syncobj();
  const std::uint32_t timeline = node.syncobj();
  EXPECT_EQ(node.call(DRM_IOCTL_SYNCOBJ_TRANSFER, drm_syncobj_transfer{binary, timeline, 0, 7}),
            EINVAL);
  const std::jthread other([&] {
    pause_a_little();
    node.signal(binary);
  });
  node.must(DRM_IOCTL_SYNCOBJ_TRANSFER, drm_syncobj_transfer{binary, timeline, 0, 7, kForSubmit});
  EXPECT_EQ(node.query(timeline), 7U);
  node.reset(binary);
  node.must(DRM_IOCTL_SYNCOBJ_TRANSFER, drm_syncobj_transfer{timeline, binary, 6, 0});
  EXPECT_EQ(node.wait(binary), 0);
}

TEST(SyncFile, IsACopyOfAFence) {
  const Node node;
  const std::uint32_t handle = node.syncobj();
  EXPECT_EQ(node.call(DRM_IOCTL_SYNCOBJ_HANDLE_TO_FD, drm_syncobj_handle{handle, 1}), EINVAL);
  node.signal(handle);
  const File file = node.export_syncobj(handle, DRM_SYNCOBJ_HANDLE_TO_FD_FLAGS_EXPORT_SYNC_FILE);
  node.reset(handle);
  EXPECT_TRUE(file.is_readable());
  node.must(DRM_IOCTL_SYNCOBJ_FD_TO_HANDLE, drm_syncobj_handle{handle, 1, file.fd()});
  EXPECT_EQ(node.wait(handle), 0);
}

TEST(SyncFile, AndASyncobjsDescriptorAreNotTakenForEachOther) {
  const Node node;
  const std::uint32_t handle = node.syncobj();
  const auto import = [&](std::uint32_t flags, int fd) {
    return node.call(DRM_IOCTL_SYNCOBJ_FD_TO_HANDLE, drm_syncobj_handle{handle, flags, fd});
  };
  EXPECT_EQ(import(0, node.sync_file().fd()), EINVAL);
  EXPECT_EQ(import(1, node.export_syncobj(handle).fd()), EINVAL);
  EXPECT_EQ(import(0, -1), EINVAL);
  EXPECT_EQ(import(1, -1), EINVAL);
  EXPECT_EQ(node.wait(handle), EINVAL);
}

TEST(SyncFile, MergesAndDescribesItself) {
  const Node node;
  const File file = node.sync_file();
  EXPECT_EQ(file.call(SYNC_IOC_MERGE, sync_merge_data{.fd2 = node.fd()}), ENOENT);
  const File merged(
      file.must(SYNC_IOC_MERGE, sync_merge_data{.fd2 = file.fd(), .fence = -1}).fence);
  EXPECT_TRUE(merged.is_readable());
  sync_file_info info = merged.must(SYNC_IOC_FILE_INFO, sync_file_info{});
  EXPECT_EQ(info.status, 1);
  ASSERT_EQ(info.num_fences, 1U);
  sync_fence_info fence{};
  info.sync_fence_info = address(&fence);
  merged.must(SYNC_IOC_FILE_INFO, info);
  EXPECT_EQ(fence.status, 1);
  EXPECT_GT(fence.timestamp_ns, 0U);
}

}  // namespace nogpu_test
