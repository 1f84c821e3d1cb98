// The amdgpu ioctls that name a buffer object or a fence.
#include <libdrm/amdgpu_drm.h>

#include <vector>

#include "client.h"
#include "sync_file.h"

namespace nogpu::amdgpu {
namespace {

struct Notes {
  drm_amdgpu_gem_create_in created;
  decltype(drm_amdgpu_gem_metadata::data) metadata;
};

std::uint32_t add(Client& client, const Buffer& buffer, drm_amdgpu_gem_create_in created) {
  created.bo_size = buffer.size();
  created.alignment = whole_pages(created.alignment);
  buffer.change_notes<Notes>([&](Notes& notes) { notes.created = created; });
  return client.buffers.add(buffer);
}

void create(Client& client, drm_amdgpu_gem_create& args) {
  const BufferRules rules{
      .no_export = (args.in.domain_flags & AMDGPU_GEM_CREATE_VM_ALWAYS_VALID) != 0,
      .no_mapping = (args.in.domain_flags & AMDGPU_GEM_CREATE_NO_CPU_ACCESS) != 0};
  args.out = {.handle = add(client, Buffer::create(args.in.bo_size, rules), args.in)};
}

void wrap(Client& client, drm_amdgpu_gem_userptr& args) {
  args.handle = add(client, Buffer::wrap(args.addr, args.size), {.domains = AMDGPU_GEM_DOMAIN_GTT});
}

void map_offset(Client& client, drm_amdgpu_gem_mmap& args) {
  args.out = {.addr_ptr = client.map_offset(args.in.handle)};
}

void metadata(Client& client, drm_amdgpu_gem_metadata& args) {
  const Buffer& buffer = client.buffers.at(args.handle);
  if (args.op == AMDGPU_GEM_METADATA_OP_GET_METADATA) {
    args.data = buffer.notes<Notes>().metadata;
  } else if (args.op == AMDGPU_GEM_METADATA_OP_SET_METADATA) {
    insist(args.data.data_size_bytes <= sizeof(args.data.data), EINVAL);
    buffer.change_notes<Notes>([&](Notes& notes) {
      notes.metadata = {args.data.flags, args.data.tiling_info, args.data.data_size_bytes};
      std::memcpy(notes.metadata.data, args.data.data, args.data.data_size_bytes);
    });
  }
}

void operate(Client& client, const drm_amdgpu_gem_op& args) {
  const Buffer& buffer = client.buffers.at(args.handle);
  if (args.op == AMDGPU_GEM_OP_GET_GEM_CREATE_INFO) {
    user_value<drm_amdgpu_gem_create_in>(args.value) = buffer.notes<Notes>().created;
  } else {
    insist(args.op == AMDGPU_GEM_OP_SET_PLACEMENT, EINVAL);
    buffer.change_notes<Notes>([&](Notes& notes) { notes.created.domains = args.value; });
  }
}

void wait_idle(Client& client, drm_amdgpu_gem_wait_idle& args) {
  client.buffers.at(args.in.handle);
  args.out = {};
}

// No page table is kept, but a range must lie inside its object.
void bind(Client& client, const drm_amdgpu_gem_va& args) {
  if (args.operation == AMDGPU_VA_OP_CLEAR || (args.flags & AMDGPU_VM_PAGE_PRT) != 0) {
    return;
  }
  const std::uint64_t size = client.buffers.at(args.handle).size();
  constexpr std::uint64_t kGpuPage = 4096;
  insist(args.operation == AMDGPU_VA_OP_UNMAP ||
             ((args.va_address | args.offset_in_bo | args.map_size) % kGpuPage == 0 &&
              args.map_size != 0 && args.offset_in_bo <= size &&
              args.map_size <= size - args.offset_in_bo),
         EINVAL);
}

// The shim would leave the question in place of the answer, where it reads as a reset's flags.
void context(Client& client, drm_amdgpu_ctx& args) {
  const bool is_new = args.in.op == AMDGPU_CTX_OP_ALLOC_CTX;
  args.out.state = {};
  if (is_new) {
    args.out.alloc.ctx_id = ++client.contexts_made;
  }
}

template <typename Element>
std::span<const Element> elements(const drm_amdgpu_cs_chunk& chunk) {
  return user_array<const Element>(chunk.chunk_data, chunk.length_dw * 4ULL / sizeof(Element));
}

// What a submission does when it ends. Nothing happens unless all of it is accepted.
struct Effects {
  std::vector<Syncobj::Point> signals;
  std::vector<std::pair<Buffer, std::uint32_t>> user_fences;
};

void check_buffer_list(const Client& client, const drm_amdgpu_bo_list_in& list) {
  for (std::uint64_t index = 0; index < list.bo_number; ++index) {
    client.buffers.at(user_value<std::uint32_t>(list.bo_info_ptr + index * list.bo_info_size));
  }
}

void read_chunk(const Client& client, const drm_amdgpu_cs_chunk& chunk, Effects& effects) {
  switch (chunk.chunk_id) {
    case AMDGPU_CHUNK_ID_BO_HANDLES:
      check_buffer_list(client, user_value<drm_amdgpu_bo_list_in>(chunk.chunk_data));
      break;
    case AMDGPU_CHUNK_ID_FENCE: {
      const auto& fence = user_value<drm_amdgpu_cs_chunk_fence>(chunk.chunk_data);
      effects.user_fences.emplace_back(client.buffers.at(fence.handle, EINVAL), fence.offset);
      break;
    }
    case AMDGPU_CHUNK_ID_SYNCOBJ_IN:
      for (const auto& wait : elements<drm_amdgpu_cs_chunk_sem>(chunk)) {
        client.syncobjs.at(wait.handle).find_fence(0, 0);
      }
      break;
    case AMDGPU_CHUNK_ID_SYNCOBJ_TIMELINE_WAIT:
      for (const auto& wait : elements<drm_amdgpu_cs_chunk_syncobj>(chunk)) {
        client.syncobjs.at(wait.handle).find_fence(wait.point, wait.flags);
      }
      break;
    case AMDGPU_CHUNK_ID_SYNCOBJ_OUT:
      for (const auto& signal : elements<drm_amdgpu_cs_chunk_sem>(chunk)) {
        effects.signals.push_back({client.syncobjs.at(signal.handle, EINVAL)});
      }
      break;
    case AMDGPU_CHUNK_ID_SYNCOBJ_TIMELINE_SIGNAL:
      for (const auto& signal : elements<drm_amdgpu_cs_chunk_syncobj>(chunk)) {
        effects.signals.push_back({client.syncobjs.at(signal.handle, EINVAL), signal.point});
      }
      break;
    default:
      break;
  }
}

void submit(Client& client, drm_amdgpu_cs& args) {
  insist(args.in.num_chunks != 0, EINVAL);
  Effects effects;
  for (const std::uint64_t chunk : user_array<std::uint64_t>(args.in.chunks, args.in.num_chunks)) {
    read_chunk(client, user_value<drm_amdgpu_cs_chunk>(chunk), effects);
  }
  const std::uint64_t number = ++client.submissions;
  // radeonsi reads this in place of asking the kernel.
  for (const auto& [buffer, offset] : effects.user_fences) {
    buffer.write(offset, &number, sizeof(number));
  }
  for (const auto& [syncobj, point] : effects.signals) {
    syncobj.signal(point);
  }
  args.out = {.handle = number};
}

void wait_submission(Client&, drm_amdgpu_wait_cs& args) {
  args.out = {.status = 0};  // not busy
}

void wait_fences(Client&, drm_amdgpu_wait_fences& args) {
  args.out = {.status = 1};  // signalled
}

void fence_to_handle(Client& client, drm_amdgpu_fence_to_handle& args) {
  if (args.in.what == AMDGPU_FENCE_TO_HANDLE_GET_SYNC_FILE_FD) {
    args.out.handle = new_sync_file().release();
    return;
  }
  const Syncobj syncobj = Syncobj::create();
  syncobj.replace();
  if (args.in.what == AMDGPU_FENCE_TO_HANDLE_GET_SYNCOBJ) {
    args.out.handle = client.syncobjs.add(syncobj);
  } else {
    insist(args.in.what == AMDGPU_FENCE_TO_HANDLE_GET_SYNCOBJ_FD, EINVAL);
    args.out.handle = syncobj.export_fd().release();
  }
}

}  // namespace

Ioctls ioctls() {
  static constexpr std::array kTable{
      on<create>(DRM_IOCTL_AMDGPU_GEM_CREATE),
      on<wrap>(DRM_IOCTL_AMDGPU_GEM_USERPTR),
      on<map_offset>(DRM_IOCTL_AMDGPU_GEM_MMAP),
      on<metadata>(DRM_IOCTL_AMDGPU_GEM_METADATA),
      on<operate>(DRM_IOCTL_AMDGPU_GEM_OP),
      on<wait_idle>(DRM_IOCTL_AMDGPU_GEM_WAIT_IDLE),
      on<bind>(DRM_IOCTL_AMDGPU_GEM_VA),
      on<context>(DRM_IOCTL_AMDGPU_CTX),
      on<submit>(DRM_IOCTL_AMDGPU_CS),
      on<wait_submission>(DRM_IOCTL_AMDGPU_WAIT_CS),
      on<wait_fences>(DRM_IOCTL_AMDGPU_WAIT_FENCES),
      on<fence_to_handle>(DRM_IOCTL_AMDGPU_FENCE_TO_HANDLE),
  };
  return kTable;
}

}  // namespace nogpu::amdgpu
