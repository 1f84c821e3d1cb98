#include "node.h"

namespace nogpu_test {

template <typename Data>
drm_amdgpu_cs_chunk chunk(std::uint32_t id, const Data& data) {
  return {id, sizeof(data) / 4, address(&data)};
}

int submit_chunks(const Node& node, const std::vector<drm_amdgpu_cs_chunk>& chunks,
                  std::uint64_t* number = nullptr) {
  std::vector<std::uint64_t> pointers(chunks.size());
  std::transform(chunks.begin(), chunks.end(), pointers.begin(),
                 [](const auto& one) { return address(&one); });
  drm_amdgpu_cs cs{.in = {.num_chunks = static_cast<std::uint32_t>(chunks.size()),
                          .chunks = address(pointers.data())}};
  const int error = node.call(DRM_IOCTL_AMDGPU_CS, cs);
  if (number != nullptr) {
    *number = cs.out.handle;
  }
  return error;
}

TEST(Amdgpu, MetadataAndCreateInfoReachAnotherProcess) {
  const Node node;
  const std::uint32_t handle = node.amdgpu_buffer(kPage + 1, AMDGPU_GEM_CREATE_EXPLICIT_SYNC);
  const File file = node.export_buffer(handle);
  drm_amdgpu_gem_metadata set{handle, AMDGPU_GEM_METADATA_OP_SET_METADATA, {0, 27, 257}};
  EXPECT_EQ(node.call(DRM_IOCTL_AMDGPU_GEM_METADATA, set), EINVAL);
  set.data.data_size_bytes = 256;
  set.data.data[63] = 63;
  node.must(DRM_IOCTL_AMDGPU_GEM_METADATA, set);
  in_another_process([&] {
    const Node other;
    const std::uint32_t theirs = other.import_buffer(file);
    const auto got =
        other.must(DRM_IOCTL_AMDGPU_GEM_METADATA,
                   drm_amdgpu_gem_metadata{theirs, AMDGPU_GEM_METADATA_OP_GET_METADATA});
    EXPECT_EQ(got.data.tiling_info, 27U);
    EXPECT_EQ(got.data.data_size_bytes, 256U);
    EXPECT_EQ(got.data.data[63], 63U);
    drm_amdgpu_gem_create_in made{};
    other.must(DRM_IOCTL_AMDGPU_GEM_OP,
               drm_amdgpu_gem_op{theirs, AMDGPU_GEM_OP_GET_GEM_CREATE_INFO, address(&made)});
    EXPECT_EQ(made.bo_size, 2 * kPage);
    EXPECT_EQ(made.domains, AMDGPU_GEM_DOMAIN_VRAM);
    EXPECT_EQ(made.domain_flags, AMDGPU_GEM_CREATE_EXPLICIT_SYNC);
  });
}

TEST(Amdgpu, CreationFlagsForbidExportAndMapping) {
  const Node node;
  const std::uint32_t local = node.amdgpu_buffer(kPage, AMDGPU_GEM_CREATE_VM_ALWAYS_VALID);
  EXPECT_EQ(node.call(DRM_IOCTL_PRIME_HANDLE_TO_FD, drm_prime_handle{local}), EPERM);
  const std::uint32_t hidden = node.amdgpu_buffer(kPage, AMDGPU_GEM_CREATE_NO_CPU_ACCESS);
  EXPECT_EQ(node.call(DRM_IOCTL_AMDGPU_GEM_MMAP, drm_amdgpu_gem_mmap{.in = {hidden}}), EPERM);
  EXPECT_EQ(Mapping(node.export_buffer(hidden), 0, kPage).error(), EPERM);
}

TEST(Amdgpu, ABindingLiesInsideItsObject) {
  const Node node;
  drm_amdgpu_gem_va va{
      .handle = node.amdgpu_buffer(kPage), .operation = AMDGPU_VA_OP_MAP, .map_size = kPage};
  EXPECT_EQ(node.call(DRM_IOCTL_AMDGPU_GEM_VA, va), 0);
  va.offset_in_bo = kPage;
  EXPECT_EQ(node.call(DRM_IOCTL_AMDGPU_GEM_VA, va), EINVAL);
}

TEST(Amdgpu, NothingIsBusyOrReset) {
  const Node node;
  const drm_amdgpu_gem_wait_idle idle{.in = {node.amdgpu_buffer(kPage)}};
  EXPECT_EQ(node.must(DRM_IOCTL_AMDGPU_GEM_WAIT_IDLE, idle).out.status, 0U);
  EXPECT_EQ(node.must(DRM_IOCTL_AMDGPU_WAIT_CS, drm_amdgpu_wait_cs{.in = {1}}).out.status, 0U);
  const drm_amdgpu_ctx query{.in = {AMDGPU_CTX_OP_QUERY_STATE2}};
  EXPECT_EQ(node.must(DRM_IOCTL_AMDGPU_CTX, query).out.state.flags, 0U);
}

TEST(Amdgpu, ASubmissionSignalsOnlyIfItsWaitsHaveFences) {
  const Node node;
  const drm_amdgpu_cs_chunk_sem in{node.syncobj()};
  const drm_amdgpu_cs_chunk_syncobj in_point{node.syncobj(), 0, 4};
  const drm_amdgpu_cs_chunk_sem out{node.syncobj()};
  const drm_amdgpu_cs_chunk_syncobj out_point{node.syncobj(), 0, 9};
  const std::vector chunks{chunk(AMDGPU_CHUNK_ID_SYNCOBJ_OUT, out),
                           chunk(AMDGPU_CHUNK_ID_SYNCOBJ_TIMELINE_SIGNAL, out_point),
                           chunk(AMDGPU_CHUNK_ID_SYNCOBJ_IN, in),
                           chunk(AMDGPU_CHUNK_ID_SYNCOBJ_TIMELINE_WAIT, in_point)};
  node.signal(in_point.handle, 4);
  EXPECT_EQ(submit_chunks(node, chunks), EINVAL);
  node.signal(in.handle);
  node.reset(in_point.handle);
  node.signal(in_point.handle, 3);
  EXPECT_EQ(submit_chunks(node, chunks), EINVAL);
  EXPECT_EQ(node.wait(out.handle), EINVAL);
  node.signal(in_point.handle, 4);
  EXPECT_EQ(submit_chunks(node, chunks), 0);
  EXPECT_EQ(node.wait(out.handle), 0);
  EXPECT_EQ(node.query(out_point.handle), 9U);
}

TEST(Amdgpu, ASubmissionWritesItsUserFence) {
  const Node node;
  const drm_amdgpu_cs_chunk_fence fence{node.amdgpu_buffer(kPage), 16};
  const Mapping mapping(node, node.amdgpu_offset(fence.handle), kPage);
  for (const std::uint64_t expected : {1, 2}) {
    std::uint64_t number = 0;
    EXPECT_EQ(submit_chunks(node, {chunk(AMDGPU_CHUNK_ID_FENCE, fence)}, &number), 0);
    EXPECT_EQ(number, expected);
    EXPECT_EQ(mapping.words()[4], expected);
  }
}

TEST(Amdgpu, ASubmissionWithAClosedHandleIsRefused) {
  const Node node;
  const drm_amdgpu_bo_list_entry entry{node.amdgpu_buffer(kPage)};
  const drm_amdgpu_bo_list_in list{0, 0, 1, sizeof(entry), address(&entry)};
  EXPECT_EQ(submit_chunks(node, {chunk(AMDGPU_CHUNK_ID_BO_HANDLES, list)}), 0);
  node.close_buffer(entry.bo_handle);
  EXPECT_EQ(submit_chunks(node, {chunk(AMDGPU_CHUNK_ID_BO_HANDLES, list)}), ENOENT);
}

}  // namespace nogpu_test
