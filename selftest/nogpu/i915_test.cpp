#include <libdrm/i915_drm.h>

#include "node.h"

namespace nogpu_test {

TEST(I915, TilingAndBytesReachAnotherProcess) {
  const Node node(kI915);
  const auto made = node.must(DRM_IOCTL_I915_GEM_CREATE_EXT, drm_i915_gem_create_ext{.size = 1});
  EXPECT_EQ(made.size, kPage);
  drm_i915_gem_set_tiling tiling{made.handle, I915_TILING_X, 128};
  EXPECT_EQ(node.call(DRM_IOCTL_I915_GEM_SET_TILING, tiling), EINVAL);
  tiling.tiling_mode = I915_TILING_Y;
  node.must(DRM_IOCTL_I915_GEM_SET_TILING, tiling);
  const File file = node.export_buffer(made.handle);
  Mapping(file, 0, kPage).words()[3] = 3;
  in_another_process([&] {
    const Node other(kI915);
    const std::uint32_t handle = other.import_buffer(file);
    EXPECT_EQ(
        other.must(DRM_IOCTL_I915_GEM_GET_TILING, drm_i915_gem_get_tiling{handle}).tiling_mode,
        I915_TILING_Y);
    const auto map = other.must(DRM_IOCTL_I915_GEM_MMAP_OFFSET, drm_i915_gem_mmap_offset{handle});
    EXPECT_EQ(Mapping(other, map.offset, kPage).words()[3], 3U);
  });
}

TEST(I915, ASubmissionUsesItsFenceArray) {
  const Node node(kI915);
  const std::array<drm_i915_gem_exec_fence, 2> fences{
      {{node.syncobj(), I915_EXEC_FENCE_SIGNAL}, {node.syncobj(), I915_EXEC_FENCE_WAIT}}};
  drm_i915_gem_execbuffer2 submit{.num_cliprects = 2,
                                  .cliprects_ptr = address(fences.data()),
                                  .flags = I915_EXEC_FENCE_ARRAY | I915_EXEC_FENCE_OUT};
  EXPECT_EQ(node.call(DRM_IOCTL_I915_GEM_EXECBUFFER2_WR, submit), EINVAL);
  EXPECT_EQ(node.wait(fences[0].handle), EINVAL);
  node.signal(fences[1].handle);
  const int fd = static_cast<int>(node.must(DRM_IOCTL_I915_GEM_EXECBUFFER2_WR, submit).rsvd2 >> 32);
  ASSERT_GT(fd, 0);
  EXPECT_TRUE(File(fd).is_readable());
  EXPECT_EQ(node.wait(fences[0].handle), 0);
}

TEST(I915, ASubmissionUsesItsTimelinePoints) {
  const Node node(kI915);
  const std::array<drm_i915_gem_exec_fence, 2> fences{
      {{node.syncobj(), I915_EXEC_FENCE_WAIT}, {node.syncobj(), I915_EXEC_FENCE_SIGNAL}}};
  const std::array<std::uint64_t, 2> points{2, 8};
  const drm_i915_gem_execbuffer_ext_timeline_fences list{
      {.name = DRM_I915_GEM_EXECBUFFER_EXT_TIMELINE_FENCES},
      2,
      address(fences.data()),
      address(points.data())};
  drm_i915_gem_execbuffer2 submit{.cliprects_ptr = address(&list),
                                  .flags = I915_EXEC_USE_EXTENSIONS};
  node.signal(fences[0].handle, 1);
  EXPECT_EQ(node.call(DRM_IOCTL_I915_GEM_EXECBUFFER2, submit), EINVAL);
  node.signal(fences[0].handle, 2);
  EXPECT_EQ(node.call(DRM_IOCTL_I915_GEM_EXECBUFFER2, submit), 0);
  EXPECT_EQ(node.query(fences[1].handle), 8U);
}

}  // namespace nogpu_test
