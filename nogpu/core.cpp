// The ioctls that all DRM drivers have: PRIME and syncobjs.
#include <vector>

#include "client.h"
#include "sync_file.h"

namespace nogpu::core {
namespace {

using uapi::SyncobjHandle;

bool get_cap(Client&, drm_get_cap& cap) {
  if (cap.capability == DRM_CAP_PRIME) {
    cap.value = DRM_PRIME_CAP_IMPORT | DRM_PRIME_CAP_EXPORT;
    return true;
  }
  return false;
}

void close_buffer(Client& client, const drm_gem_close& close) {
  client.buffers.remove(close.handle);
}

void export_buffer(Client& client, drm_prime_handle& prime) {
  prime.fd = client.buffers.at(prime.handle).export_fd(prime.flags).release();
}

void import_buffer(Client& client, drm_prime_handle& prime) {
  prime.handle = client.buffers.find_or_add(Buffer::import(prime.fd));
}

void create_syncobj(Client& client, drm_syncobj_create& create) {
  insist((create.flags & ~DRM_SYNCOBJ_CREATE_SIGNALED) == 0, EINVAL);
  const Syncobj syncobj = Syncobj::create();
  if (create.flags != 0) {
    syncobj.replace();
  }
  create.handle = client.syncobjs.add(syncobj);
}

void destroy_syncobj(Client& client, const drm_syncobj_destroy& destroy) {
  insist(destroy.pad == 0, EINVAL);
  client.syncobjs.remove(destroy.handle);
}

// Nothing if the descriptor stands for the whole syncobj.
std::optional<std::uint64_t> sync_file_point(const SyncobjHandle& args) {
  insist(args.pad == 0 && args.flags <= (SyncobjHandle::kSyncFile | SyncobjHandle::kTimeline),
         EINVAL);
  if ((args.flags & SyncobjHandle::kSyncFile) == 0) {
    insist(args.point == 0, EINVAL);
    return std::nullopt;
  }
  return (args.flags & SyncobjHandle::kTimeline) != 0 ? args.point : 0;
}

void export_syncobj(Client& client, SyncobjHandle& args) {
  if (const auto point = sync_file_point(args)) {
    client.syncobjs.at(args.handle).find_fence(*point, 0);
    args.fd = new_sync_file().release();
  } else {
    args.fd = client.syncobjs.at(args.handle, EINVAL).export_fd().release();
  }
}

void import_syncobj(Client& client, SyncobjHandle& args) {
  if (const auto point = sync_file_point(args)) {
    insist(is_sync_file(args.fd), EINVAL);
    client.syncobjs.at(args.handle).signal(*point);
  } else {
    args.handle = client.syncobjs.add(Syncobj::import(args.fd));
  }
}

// All are looked up before any is touched. Without values, the points are 0.
std::vector<Syncobj::Point> find_points(const Client& client, std::uint64_t handles,
                                        std::uint64_t values, std::uint32_t count) {
  std::vector<Syncobj::Point> points;
  for (const std::uint32_t handle : user_array<const std::uint32_t>(handles, count)) {
    points.push_back({client.syncobjs.at(handle),
                      values != 0 ? user_array<std::uint64_t>(values, count)[points.size()] : 0});
  }
  return points;
}

constexpr std::uint32_t kWaitFlags =
    DRM_SYNCOBJ_WAIT_FLAGS_WAIT_ALL | DRM_SYNCOBJ_WAIT_FLAGS_WAIT_FOR_SUBMIT | uapi::kWaitDeadline;

void wait_binary(Client& client, drm_syncobj_wait& wait) {
  insist((wait.flags & ~kWaitFlags) == 0, EINVAL);
  wait.first_signaled = Syncobj::wait(find_points(client, wait.handles, 0, wait.count_handles),
                                      wait.flags, wait.timeout_nsec);
}

void wait_timeline(Client& client, drm_syncobj_timeline_wait& wait) {
  insist((wait.flags & ~(kWaitFlags | DRM_SYNCOBJ_WAIT_FLAGS_WAIT_AVAILABLE)) == 0, EINVAL);
  wait.first_signaled =
      Syncobj::wait(find_points(client, wait.handles, wait.points, wait.count_handles), wait.flags,
                    wait.timeout_nsec);
}

void reset(Client& client, const drm_syncobj_array& array) {
  insist(array.pad == 0 && array.count_handles != 0, EINVAL);
  for (const auto& point : find_points(client, array.handles, 0, array.count_handles)) {
    point.syncobj.reset();
  }
}

void signal_binary(Client& client, const drm_syncobj_array& array) {
  insist(array.pad == 0 && array.count_handles != 0, EINVAL);
  for (const auto& point : find_points(client, array.handles, 0, array.count_handles)) {
    point.syncobj.replace();
  }
}

void signal_timeline(Client& client, const drm_syncobj_timeline_array& array) {
  insist(array.flags == 0 && array.count_handles != 0, EINVAL);
  for (const auto& point : find_points(client, array.handles, array.points, array.count_handles)) {
    point.syncobj.add_point(point.value);
  }
}

void query(Client& client, const drm_syncobj_timeline_array& array) {
  insist((array.flags & ~DRM_SYNCOBJ_QUERY_FLAGS_LAST_SUBMITTED) == 0 && array.count_handles != 0,
         EINVAL);
  auto value = user_array<std::uint64_t>(array.points, array.count_handles).begin();
  for (const auto& point : find_points(client, array.handles, 0, array.count_handles)) {
    *value++ = point.syncobj.last_point();
  }
}

void transfer(Client& client, const drm_syncobj_transfer& args) {
  insist(args.pad == 0, EINVAL);
  const std::array ends{client.syncobjs.at(args.src_handle), client.syncobjs.at(args.dst_handle)};
  const auto& [source, target] = ends;
  source.find_fence(args.src_point, args.flags);
  if (args.dst_point != 0) {
    target.add_point(args.dst_point);
  } else {
    // Point 0 of a timeline is its whole chain of fences.
    target.replace(args.src_point == 0 ? source.last_point() : 0);
  }
}

}  // namespace

Ioctls ioctls() {
  static constexpr std::array kTable{
      on<get_cap>(DRM_IOCTL_GET_CAP),
      on<close_buffer>(DRM_IOCTL_GEM_CLOSE),
      on<export_buffer>(DRM_IOCTL_PRIME_HANDLE_TO_FD),
      on<import_buffer>(DRM_IOCTL_PRIME_FD_TO_HANDLE),
      on<create_syncobj>(DRM_IOCTL_SYNCOBJ_CREATE),
      on<destroy_syncobj>(DRM_IOCTL_SYNCOBJ_DESTROY),
      on<export_syncobj>(DRM_IOCTL_SYNCOBJ_HANDLE_TO_FD),
      on<import_syncobj>(DRM_IOCTL_SYNCOBJ_FD_TO_HANDLE),
      on<wait_binary>(DRM_IOCTL_SYNCOBJ_WAIT),
      on<wait_timeline>(DRM_IOCTL_SYNCOBJ_TIMELINE_WAIT),
      on<reset>(DRM_IOCTL_SYNCOBJ_RESET),
      on<signal_binary>(DRM_IOCTL_SYNCOBJ_SIGNAL),
      on<signal_timeline>(DRM_IOCTL_SYNCOBJ_TIMELINE_SIGNAL),
      on<query>(DRM_IOCTL_SYNCOBJ_QUERY),
      on<transfer>(DRM_IOCTL_SYNCOBJ_TRANSFER),
  };
  return kTable;
}

}  // namespace nogpu::core
