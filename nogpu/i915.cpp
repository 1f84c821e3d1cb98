// The i915 ioctls that name a buffer object or a fence.
#include <libdrm/i915_drm.h>
#include <sys/mman.h>

#include <vector>

#include "client.h"
#include "sync_file.h"

namespace nogpu::i915 {
namespace {

struct Notes {
  std::uint32_t tiling;
  std::uint32_t caching;
};

// GEM_CREATE_EXT starts the same way.
void create(Client& client, drm_i915_gem_create& args) {
  const Buffer buffer = Buffer::create(args.size);
  args.size = buffer.size();
  args.handle = client.buffers.add(buffer);
}

void wrap(Client& client, drm_i915_gem_userptr& args) {
  args.handle = client.buffers.add(Buffer::wrap(args.user_ptr, args.user_size));
}

void map(Client& client, drm_i915_gem_mmap& args) {
  const MapRequest request{
      .length = args.size, .protection = PROT_READ | PROT_WRITE, .flags = MAP_SHARED};
  args.addr_ptr =
      reinterpret_cast<std::uintptr_t>(client.buffers.at(args.handle).map(request, args.offset));
}

// GEM_MMAP_OFFSET has this number too, and starts the same way.
void map_offset(Client& client, drm_i915_gem_mmap_gtt& args) {
  args.offset = client.map_offset(args.handle);
}

void set_tiling(Client& client, drm_i915_gem_set_tiling& args) {
  const Buffer& buffer = client.buffers.at(args.handle);
  insist(args.tiling_mode <= I915_TILING_LAST, EINVAL);
  if (args.tiling_mode == I915_TILING_NONE) {
    args.stride = 0;
  } else {
    const std::uint32_t tile_width = args.tiling_mode == I915_TILING_X ? 512 : 128;
    insist(args.stride != 0 && args.stride % tile_width == 0, EINVAL);
  }
  buffer.change_notes<Notes>([&](Notes& notes) { notes.tiling = args.tiling_mode; });
  args.swizzle_mode = I915_BIT_6_SWIZZLE_NONE;
}

void get_tiling(Client& client, drm_i915_gem_get_tiling& args) {
  args.tiling_mode = client.buffers.at(args.handle).notes<Notes>().tiling;
  args.swizzle_mode = I915_BIT_6_SWIZZLE_NONE;
  args.phys_swizzle_mode = I915_BIT_6_SWIZZLE_NONE;
}

void set_caching(Client& client, const drm_i915_gem_caching& args) {
  client.buffers.at(args.handle).change_notes<Notes>([&](Notes& notes) {
    notes.caching = args.caching;
  });
}

void get_caching(Client& client, drm_i915_gem_caching& args) {
  args.caching = client.buffers.at(args.handle).notes<Notes>().caching;
}

void check_handle(Client& client, const std::uint32_t& handle) {
  client.buffers.at(handle);
}

void busy(Client& client, drm_i915_gem_busy& args) {
  client.buffers.at(args.handle);
  args.busy = 0;
}

void advise(Client& client, drm_i915_gem_madvise& args) {
  client.buffers.at(args.handle);
  args.retained = 1;
}

void read_fence_array(const Client& client, const drm_i915_gem_execbuffer2& args,
                      std::vector<Syncobj::Point>& signals) {
  for (const auto& fence :
       user_array<drm_i915_gem_exec_fence>(args.cliprects_ptr, args.num_cliprects)) {
    const Syncobj& syncobj = client.syncobjs.at(fence.handle);
    insist((fence.flags & I915_EXEC_FENCE_WAIT) == 0 || syncobj.has(0), EINVAL);
    if ((fence.flags & I915_EXEC_FENCE_SIGNAL) != 0) {
      signals.push_back({syncobj});
    }
  }
}

void read_timeline_fences(const Client& client,
                          const drm_i915_gem_execbuffer_ext_timeline_fences& list,
                          std::vector<Syncobj::Point>& signals) {
  auto point = user_array<std::uint64_t>(list.values_ptr, list.fence_count).begin();
  for (const auto& fence :
       user_array<drm_i915_gem_exec_fence>(list.handles_ptr, list.fence_count)) {
    const Syncobj& syncobj = client.syncobjs.at(fence.handle);
    const bool waits = (fence.flags & I915_EXEC_FENCE_WAIT) != 0;
    if ((fence.flags & I915_EXEC_FENCE_SIGNAL) != 0) {
      insist(!waits || *point == 0, EINVAL);
      signals.push_back({syncobj, *point});
    } else {
      insist(!waits || syncobj.has(*point), EINVAL);
    }
    ++point;
  }
}

void submit(Client& client, drm_i915_gem_execbuffer2& args) {
  const auto has = [&](std::uint64_t flag) { return (args.flags & flag) != 0; };
  insist(!has(I915_EXEC_FENCE_ARRAY) || !has(I915_EXEC_USE_EXTENSIONS), EINVAL);
  insist(!has(I915_EXEC_FENCE_IN) || is_sync_file(static_cast<int>(args.rsvd2)), EINVAL);
  for (const auto& object :
       user_array<drm_i915_gem_exec_object2>(args.buffers_ptr, args.buffer_count)) {
    client.buffers.at(object.handle);
  }
  std::vector<Syncobj::Point> signals;
  if (has(I915_EXEC_FENCE_ARRAY)) {
    read_fence_array(client, args, signals);
  }
  for (std::uint64_t next = has(I915_EXEC_USE_EXTENSIONS) ? args.cliprects_ptr : 0; next != 0;) {
    const auto& list = user_value<drm_i915_gem_execbuffer_ext_timeline_fences>(next);
    insist(list.base.name == DRM_I915_GEM_EXECBUFFER_EXT_TIMELINE_FENCES, EINVAL);
    read_timeline_fences(client, list, signals);
    next = list.base.next_extension;
  }

  if (has(I915_EXEC_FENCE_OUT)) {
    const std::uint64_t fd = new_sync_file().release();
    args.rsvd2 = fd << 32 | static_cast<std::uint32_t>(args.rsvd2);
  }
  for (const auto& [syncobj, point] : signals) {
    syncobj.signal(point);
  }
}

}  // namespace

Ioctls ioctls() {
  static constexpr std::array kTable{
      on<create>(DRM_IOCTL_I915_GEM_CREATE),
      on<create>(DRM_IOCTL_I915_GEM_CREATE_EXT),
      on<wrap>(DRM_IOCTL_I915_GEM_USERPTR),
      on<map>(DRM_IOCTL_I915_GEM_MMAP),
      on<map_offset>(DRM_IOCTL_I915_GEM_MMAP_GTT),
      on<set_tiling>(DRM_IOCTL_I915_GEM_SET_TILING),
      on<get_tiling>(DRM_IOCTL_I915_GEM_GET_TILING),
      on<set_caching>(DRM_IOCTL_I915_GEM_SET_CACHING),
      on<get_caching>(DRM_IOCTL_I915_GEM_GET_CACHING),
      on<check_handle>(DRM_IOCTL_I915_GEM_SET_DOMAIN),
      on<check_handle>(DRM_IOCTL_I915_GEM_WAIT),
      on<busy>(DRM_IOCTL_I915_GEM_BUSY),
      on<advise>(DRM_IOCTL_I915_GEM_MADVISE),
      on<submit>(DRM_IOCTL_I915_GEM_EXECBUFFER2),
  };
  return kTable;
}

}  // namespace nogpu::i915
