// The kernel's interface. libdrm's copy of msm_drm.h is years old or missing, and its other headers
// lack recent fields, so those layouts are spelled out here. The tests compare them with the
// kernel's own headers.
#pragma once

#include <libdrm/drm.h>

#include <cstdint>

namespace nogpu::uapi {

constexpr std::uint32_t kWaitDeadline = 1 << 3;

// drm_syncobj_handle, with the point of Linux 6.16.
struct SyncobjHandle {
  static constexpr std::uint32_t kSyncFile = 1 << 0;
  static constexpr std::uint32_t kTimeline = 1 << 1;

  std::uint32_t handle;
  std::uint32_t flags;
  std::int32_t fd;
  std::uint32_t pad;
  std::uint64_t point;
};

namespace msm {

enum Command : unsigned {
  gem_new = 2,
  gem_info = 3,
  gem_cpu_prep = 4,
  gem_cpu_fini = 5,
  gem_submit = 6,
  gem_madvise = 8,
};

struct New {
  std::uint64_t size;
  std::uint32_t flags;
  std::uint32_t handle;
};

struct Info {
  enum What : std::uint32_t {
    get_offset,
    get_iova,
    set_name,
    get_name,
    set_iova,
    get_flags,
    set_metadata,
    get_metadata,
  };

  std::uint32_t handle;
  What info;
  std::uint64_t value;
  std::uint32_t len;
  std::uint32_t pad;
};

struct Madvise {
  std::uint32_t handle;
  std::uint32_t madv;
  std::uint32_t retained;
};

struct SubmitBo {
  std::uint32_t flags;
  std::uint32_t handle;
  std::uint64_t presumed;
};

struct SubmitCmd {
  std::uint32_t type;
  std::uint32_t submit_idx;
  std::uint32_t submit_offset;
  std::uint32_t size;
  std::uint32_t pad;
  std::uint32_t nr_relocs;
  std::uint64_t relocs;
};

struct SubmitSyncobj {
  static constexpr std::uint32_t kReset = 1;

  std::uint32_t handle;
  std::uint32_t flags;
  std::uint64_t point;
};

struct Submit {
  static constexpr std::uint32_t kFenceFdIn = 1 << 30;
  static constexpr std::uint32_t kFenceFdOut = 1 << 29;
  static constexpr std::uint32_t kSyncobjIn = 1 << 27;
  static constexpr std::uint32_t kSyncobjOut = 1 << 26;
  static constexpr std::uint32_t kFenceNumberIn = 1 << 25;

  std::uint32_t flags;
  std::uint32_t fence;
  std::uint32_t nr_bos;
  std::uint32_t nr_cmds;
  std::uint64_t bos;
  std::uint64_t cmds;
  std::int32_t fence_fd;
  std::uint32_t queueid;
  std::uint64_t in_syncobjs;
  std::uint64_t out_syncobjs;
  std::uint32_t nr_in_syncobjs;
  std::uint32_t nr_out_syncobjs;
  std::uint32_t syncobj_stride;
  std::uint32_t pad;
};

}  // namespace msm
}  // namespace nogpu::uapi
