#include <linux/dma-buf.h>
#include <sys/stat.h>

#include "node.h"

namespace nogpu_test {

TEST(Prime, IsAdvertisedAndOtherCapabilitiesAreTheShims) {
  const Node node;
  EXPECT_EQ(node.must(DRM_IOCTL_GET_CAP, drm_get_cap{DRM_CAP_PRIME}).value, 3U);
  EXPECT_EQ(node.call(DRM_IOCTL_GET_CAP, drm_get_cap{DRM_CAP_SYNCOBJ}), ENOSYS);
}

TEST(Prime, AnUnknownDriverIsLeftToTheShim) {
  EXPECT_EQ(Node(kUnknownDriver).call(DRM_IOCTL_GET_CAP, drm_get_cap{DRM_CAP_PRIME}), ENOSYS);
}

TEST(Prime, ADmaBufHasTheSizeOfItsObject) {
  const Node node;
  const File file = node.export_buffer(node.amdgpu_buffer(2 * kPage + 1));
  EXPECT_EQ(lseek(file.fd(), 0, SEEK_END), 3 * kPage);
  EXPECT_EQ(lseek64(file.fd(), 0, SEEK_END), 3 * kPage);
  EXPECT_EQ(lseek(file.fd(), 0, SEEK_SET), 0);
  EXPECT_EQ(lseek(file.fd(), 1, SEEK_SET), -1);
  struct stat status {};
  EXPECT_EQ(fstat(file.fd(), &status), 0);
  EXPECT_EQ(status.st_size, 3 * kPage);
  EXPECT_EQ(Mapping(file, kPage, 2 * kPage).error(), 0);
  EXPECT_EQ(Mapping(file, kPage, 2 * kPage + 1).error(), EINVAL);
}

TEST(Prime, OtherMemoryFilesKeepTheirSizeAndAreRefused) {
  const File file(memfd_create("other", MFD_ALLOW_SEALING));
  ASSERT_EQ(ftruncate(file.fd(), 2 * kPage), 0);
  ASSERT_EQ(fcntl(file.fd(), F_ADD_SEALS, F_SEAL_GROW | F_SEAL_SHRINK | F_SEAL_SEAL), 0);
  EXPECT_EQ(lseek(file.fd(), 0, SEEK_END), 2 * kPage);
  EXPECT_EQ(file.call(DMA_BUF_IOCTL_SYNC, dma_buf_sync{DMA_BUF_SYNC_RW}), ENOTTY);
  const Node node;
  const auto import = [&](int fd) {
    return node.call(DRM_IOCTL_PRIME_FD_TO_HANDLE, drm_prime_handle{.fd = fd});
  };
  EXPECT_EQ(import(file.fd()), EINVAL);
  EXPECT_EQ(import(node.sync_file().fd()), EINVAL);
  EXPECT_EQ(import(-1), EBADF);
}

TEST(Prime, AClientHasOneHandleForAnObject) {
  const Node exporter;
  const Node importer;
  const std::uint32_t handle = exporter.amdgpu_buffer(kPage);
  EXPECT_EQ(exporter.import_buffer(exporter.export_buffer(handle)), handle);
  const std::uint32_t own = importer.amdgpu_buffer(kPage);
  const std::uint32_t imported = importer.import_buffer(exporter.export_buffer(handle));
  EXPECT_NE(imported, own);
  EXPECT_EQ(importer.import_buffer(exporter.export_buffer(handle)), imported);
  EXPECT_EQ(importer.close_buffer(imported), 0);
  EXPECT_EQ(importer.close_buffer(imported), EINVAL);
  EXPECT_EQ(importer.amdgpu_buffer(kPage), imported);
}

TEST(Prime, DuplicatesOfTheNodeShareItsHandles) {
  std::optional<Node> node(std::in_place);
  const File early(dup(node->fd()));
  const File late(fcntl(early.fd(), F_DUPFD_CLOEXEC, 0));
  const std::uint32_t handle = node->amdgpu_buffer(kPage);
  node.reset();
  EXPECT_EQ(Node().close_buffer(handle), EINVAL);  // with the number that was just closed
  EXPECT_EQ(late.call(DRM_IOCTL_GEM_CLOSE, drm_gem_close{handle}), 0);
}

TEST(Prime, ADescriptorAloneKeepsTheBytes) {
  const File file = [] {
    const Node node;
    const std::uint32_t handle = node.amdgpu_buffer(kPage);
    Mapping(node, node.amdgpu_offset(handle), kPage).words().back() = 0xfeed;
    return node.export_buffer(handle);
  }();
  const Node node;
  const std::uint32_t handle = node.import_buffer(file);
  EXPECT_EQ(Mapping(node, node.amdgpu_offset(handle), kPage).words().back(), 0xfeedU);
  EXPECT_EQ(Mapping(node.export_buffer(handle), 0, kPage).words().back(), 0xfeedU);
}

TEST(Prime, AnotherProcessMapsTheSameBytes) {
  const Node node;
  const std::uint32_t handle = node.amdgpu_buffer(kPage);
  const Mapping ours(node, node.amdgpu_offset(handle), kPage);
  ours.words()[1] = 41;
  const File file = node.export_buffer(handle);
  in_another_process([&] {
    const Node other;
    const Mapping theirs(other, other.amdgpu_offset(other.import_buffer(file)), kPage);
    ASSERT_EQ(theirs.error(), 0);
    ++theirs.words()[1];
  });
  EXPECT_EQ(ours.words()[1], 42U);
}

TEST(Prime, FlagsDecideTheDescriptorsModes) {
  const Node node;
  const std::uint32_t handle = node.amdgpu_buffer(kPage);
  const File plain = node.export_buffer(handle, 0);
  EXPECT_EQ(fcntl(plain.fd(), F_GETFD), 0);
  EXPECT_EQ(Mapping(plain, 0, kPage).error(), EACCES);
  const File second = node.export_buffer(handle);
  EXPECT_EQ(fcntl(second.fd(), F_GETFD), FD_CLOEXEC);
  EXPECT_EQ(Mapping(second, 0, kPage).error(), EACCES);
  EXPECT_EQ(node.call(DRM_IOCTL_PRIME_HANDLE_TO_FD, drm_prime_handle{handle, O_TRUNC}), EINVAL);
  EXPECT_EQ(node.call(DRM_IOCTL_PRIME_HANDLE_TO_FD, drm_prime_handle{handle + 1}), ENOENT);
}

TEST(DmaBuf, TakesSyncAndSyncFiles) {
  const Node node;
  const File file = node.export_buffer(node.amdgpu_buffer(kPage));
  EXPECT_EQ(file.call(DMA_BUF_IOCTL_SYNC, dma_buf_sync{DMA_BUF_SYNC_END | DMA_BUF_SYNC_READ}), 0);
  EXPECT_EQ(file.call(DMA_BUF_IOCTL_SYNC, dma_buf_sync{DMA_BUF_SYNC_END}), EINVAL);
  const File fence(
      file.must(DMA_BUF_IOCTL_EXPORT_SYNC_FILE, dma_buf_export_sync_file{DMA_BUF_SYNC_RW, -1}).fd);
  EXPECT_TRUE(fence.is_readable());
  const auto import = [&](int fd) {
    return file.call(DMA_BUF_IOCTL_IMPORT_SYNC_FILE, dma_buf_import_sync_file{DMA_BUF_SYNC_RW, fd});
  };
  EXPECT_EQ(import(fence.fd()), 0);
  EXPECT_EQ(import(file.fd()), EINVAL);
}

}  // namespace nogpu_test
