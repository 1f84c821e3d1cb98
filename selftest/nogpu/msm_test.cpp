#include "../../nogpu/uapi.h"
#include "node.h"

// The kernel's own header, which Debian has from version 13.
#if __has_include(<drm/msm_drm.h>)
#include <drm/msm_drm.h>
#endif

namespace nogpu_test {

namespace msm = nogpu::uapi::msm;

struct MsmNode : Node {
  MsmNode() : Node(kMsm) {}

  template <typename Argument>
  int command(msm::Command number, Argument&& argument) const {
    return call(_IOC(_IOC_READ | _IOC_WRITE, 'd', DRM_COMMAND_BASE + number, sizeof(argument)),
                argument);
  }
  std::uint32_t buffer() const {
    msm::New args{.size = kPage};
    EXPECT_EQ(command(msm::gem_new, args), 0);
    return args.handle;
  }
  std::uint64_t ask(std::uint32_t handle, msm::Info::What what) const {
    msm::Info info{handle, what};
    EXPECT_EQ(command(msm::gem_info, info), 0);
    return info.value;
  }
};

TEST(Msm, OurLayoutsAreTheKernels) {
#ifdef MSM_INFO_SET_METADATA
#define SAME_FIELD(Ours, Theirs, field)                \
  static_assert(sizeof(msm::Ours) == sizeof(Theirs) && \
                offsetof(msm::Ours, field) == offsetof(Theirs, field))
  SAME_FIELD(New, drm_msm_gem_new, handle);
  SAME_FIELD(Info, drm_msm_gem_info, value);
  SAME_FIELD(Info, drm_msm_gem_info, len);
  SAME_FIELD(Madvise, drm_msm_gem_madvise, retained);
  SAME_FIELD(SubmitBo, drm_msm_gem_submit_bo, handle);
  SAME_FIELD(SubmitCmd, drm_msm_gem_submit_cmd, submit_idx);
  SAME_FIELD(SubmitCmd, drm_msm_gem_submit_cmd, size);
  SAME_FIELD(SubmitSyncobj, drm_msm_gem_submit_syncobj, flags);
  SAME_FIELD(Submit, drm_msm_gem_submit, cmds);
  SAME_FIELD(Submit, drm_msm_gem_submit, fence_fd);
  SAME_FIELD(Submit, drm_msm_gem_submit, out_syncobjs);
  SAME_FIELD(Submit, drm_msm_gem_submit, syncobj_stride);
  static_assert(msm::gem_new == DRM_MSM_GEM_NEW && msm::gem_info == DRM_MSM_GEM_INFO &&
                msm::gem_cpu_prep == DRM_MSM_GEM_CPU_PREP &&
                msm::gem_cpu_fini == DRM_MSM_GEM_CPU_FINI &&
                msm::gem_submit == DRM_MSM_GEM_SUBMIT && msm::gem_madvise == DRM_MSM_GEM_MADVISE);
  static_assert(msm::Info::get_iova == MSM_INFO_GET_IOVA &&
                msm::Info::set_iova == MSM_INFO_SET_IOVA &&
                msm::Info::get_metadata == MSM_INFO_GET_METADATA);
  static_assert(msm::Submit::kFenceFdIn == MSM_SUBMIT_FENCE_FD_IN &&
                msm::Submit::kFenceFdOut == MSM_SUBMIT_FENCE_FD_OUT &&
                msm::Submit::kSyncobjIn == MSM_SUBMIT_SYNCOBJ_IN &&
                msm::Submit::kSyncobjOut == MSM_SUBMIT_SYNCOBJ_OUT &&
                msm::Submit::kFenceNumberIn == MSM_SUBMIT_FENCE_SN_IN &&
                msm::SubmitSyncobj::kReset == MSM_SUBMIT_SYNCOBJ_RESET);
#else
  GTEST_SKIP() << "no recent msm_drm.h; selftest/stacks runs this where there is one";
#endif
}

TEST(Msm, MetadataReachesAnotherProcess) {
  const MsmNode node;
  const std::uint32_t handle = node.buffer();
  const std::uint64_t modifier = 0x0500000000000001;
  msm::Info set{handle, msm::Info::set_metadata, address(&modifier), 129};
  EXPECT_EQ(node.command(msm::gem_info, set), EOVERFLOW);
  set.len = sizeof(modifier);
  EXPECT_EQ(node.command(msm::gem_info, set), 0);
  const File file = node.export_buffer(handle);
  in_another_process([&] {
    const MsmNode other;
    msm::Info get{other.import_buffer(file), msm::Info::get_metadata};
    EXPECT_EQ(other.command(msm::gem_info, get), 0);
    EXPECT_EQ(get.len, sizeof(modifier));
    std::uint64_t got = 0;
    get.value = address(&got);
    EXPECT_EQ(other.command(msm::gem_info, get), 0);
    EXPECT_EQ(got, modifier);
    --get.len;
    EXPECT_NE(other.command(msm::gem_info, get), 0);
  });
}

TEST(Msm, ASubmissionWaitsResetsAndSignals) {
  const MsmNode node;
  const msm::SubmitSyncobj in{node.syncobj(), msm::SubmitSyncobj::kReset};
  const std::array<msm::SubmitSyncobj, 2> out{{{node.syncobj()}, {node.syncobj(), 0, 6}}};
  msm::Submit submit{.flags = msm::Submit::kSyncobjIn | msm::Submit::kSyncobjOut,
                     .in_syncobjs = address(&in),
                     .out_syncobjs = address(out.data()),
                     .nr_in_syncobjs = 1,
                     .nr_out_syncobjs = 2,
                     .syncobj_stride = sizeof(in)};
  EXPECT_EQ(node.command(msm::gem_submit, submit), EINVAL);
  node.signal(in.handle);
  EXPECT_EQ(node.command(msm::gem_submit, submit), 0);
  EXPECT_EQ(submit.fence, 1U);
  EXPECT_EQ(node.wait(in.handle), EINVAL);
  EXPECT_EQ(node.wait(out[0].handle), 0);
  EXPECT_EQ(node.query(out[1].handle), 6U);
}

TEST(Msm, ASubmissionTakesAndGivesSyncFiles) {
  const MsmNode node;
  msm::Submit submit{.flags = msm::Submit::kFenceFdIn | msm::Submit::kFenceFdOut,
                     .fence_fd = node.fd()};
  EXPECT_EQ(node.command(msm::gem_submit, submit), EINVAL);
  const File in = node.sync_file();
  submit.fence_fd = in.fd();
  EXPECT_EQ(node.command(msm::gem_submit, submit), 0);
  ASSERT_NE(submit.fence_fd, in.fd());
  EXPECT_TRUE(File(submit.fence_fd).is_readable());
}

TEST(Msm, ASubmissionWritesFreedrenosFence) {
  const MsmNode node;
  const std::uint32_t control = node.buffer();
  const std::uint64_t target = node.ask(control, msm::Info::get_iova) + 8;
  const msm::SubmitBo ring{.handle = node.buffer()};
  const Mapping commands(node, node.ask(ring.handle, msm::Info::get_offset), kPage);
  const std::array<std::uint32_t, 5> packet{0x70460004, 4, static_cast<std::uint32_t>(target),
                                            static_cast<std::uint32_t>(target >> 32), 77};
  std::copy(packet.begin(), packet.end(), &commands.words()[19]);
  const msm::SubmitCmd cmd{.submit_offset = 64, .size = 32};
  const msm::Submit submit{.nr_bos = 1, .nr_cmds = 1, .bos = address(&ring), .cmds = address(&cmd)};
  EXPECT_EQ(node.command(msm::gem_submit, msm::Submit(submit)), 0);
  EXPECT_EQ(Mapping(node, node.ask(control, msm::Info::get_offset), kPage).words()[2], 77U);
}

}  // namespace nogpu_test
