// The msm (Adreno) ioctls that name a buffer object or a fence.
#include <vector>

#include "client.h"
#include "sync_file.h"

namespace nogpu::msm {
namespace {

using uapi::msm::Info;
using uapi::msm::Submit;
using uapi::msm::SubmitSyncobj;

// Each handle has a span of GPU addresses, above those from which the shim lets a driver choose.
constexpr std::uint64_t kSpan = 1ULL << 32;
constexpr std::uint64_t kSpansOfTheDriver = 2;

template <std::size_t kMost>
struct Blob {
  std::uint32_t length;
  std::array<char, kMost> bytes;

  void set(const Info& info, int too_long) {
    insist(info.len <= kMost, too_long);
    std::copy_n(user_array<char>(info.value, info.len).begin(), info.len, bytes.begin());
    length = info.len;
  }

  // Without a pointer, the question is only for the length.
  void get(Info& info) const {
    if (info.value != 0) {
      insist(info.len >= length, kTooSmall);
      std::copy_n(bytes.begin(), length, user_array<char>(info.value, length).begin());
    }
    info.len = length;
  }

  static constexpr int kTooSmall = 525;  // the kernel's own ETOOSMALL, which msm lets out
};

struct Notes {
  std::uint32_t flags;
  Blob<31> name;
  Blob<128> metadata;
};

void create(Client& client, uapi::msm::New& args) {
  const Buffer buffer = Buffer::create(args.size);
  buffer.change_notes<Notes>([&](Notes& notes) { notes.flags = args.flags; });
  args.handle = client.buffers.add(buffer);
}

void inform(Client& client, Info& args) {
  insist(args.pad == 0 && args.info <= Info::get_metadata, EINVAL);
  const Buffer& buffer = client.buffers.at(args.handle);
  switch (args.info) {
    case Info::get_offset:
      args.value = client.map_offset(args.handle);
      break;
    case Info::get_iova:
      args.value = (args.handle + kSpansOfTheDriver) * kSpan;
      break;
    case Info::set_iova:
      break;
    case Info::get_flags:
      args.value = buffer.notes<Notes>().flags;
      break;
    case Info::set_name:
      buffer.change_notes<Notes>([&](Notes& notes) { notes.name.set(args, EINVAL); });
      break;
    case Info::get_name:
      buffer.notes<Notes>().name.get(args);
      break;
    case Info::set_metadata:
      buffer.change_notes<Notes>([&](Notes& notes) { notes.metadata.set(args, EOVERFLOW); });
      break;
    case Info::get_metadata:
      buffer.notes<Notes>().metadata.get(args);
      break;
  }
}

void check_handle(Client& client, const std::uint32_t& handle) {
  client.buffers.at(handle);
}

void advise(Client& client, uapi::msm::Madvise& args) {
  client.buffers.at(args.handle);
  args.retained = 1;
}

std::vector<SubmitSyncobj> listed(std::uint64_t address, std::uint32_t count,
                                  std::uint64_t stride) {
  std::vector<SubmitSyncobj> entries(count);
  for (SubmitSyncobj& entry : entries) {
    std::memcpy(&entry, &user_value<char>(address), std::min(stride, sizeof(entry)));
    address += stride;
  }
  return entries;
}

struct Packet {
  std::uint32_t header, event, offset, span, value;
};

// The one GPU command that we carry out. freedreno ends each submission with a write of its number,
// and holds every buffer and sync file of a submission until it sees that number in memory.
void write_user_fence(const Client& client, const Buffer& commands, std::uint64_t end) {
  Packet last{};
  constexpr std::uint32_t kEventWrite = 0x70460004;  // type 7, CP_EVENT_WRITE, four words
  constexpr std::uint32_t kCacheFlushWithTimestamp = 4;
  commands.read(end - sizeof(last), &last, sizeof(last));
  const std::uint32_t handle = last.span - kSpansOfTheDriver;
  if (last.header == kEventWrite && (last.event & 0xff) == kCacheFlushWithTimestamp &&
      client.buffers.has(handle)) {
    client.buffers.at(handle).write(last.offset, &last.value, sizeof(last.value));
  }
}

void run_commands(const Client& client, const Submit& args) {
  const auto bos = user_array<uapi::msm::SubmitBo>(args.bos, args.nr_bos);
  for (const auto& bo : bos) {
    client.buffers.at(bo.handle, EINVAL);
  }
  for (const auto& cmd : user_array<uapi::msm::SubmitCmd>(args.cmds, args.nr_cmds)) {
    insist(cmd.submit_idx < bos.size(), EINVAL);
    if (cmd.size >= sizeof(Packet)) {
      write_user_fence(client, client.buffers.at(bos[cmd.submit_idx].handle),
                       std::uint64_t{cmd.submit_offset} + cmd.size);
    }
  }
}

void submit(Client& client, Submit& args) {
  const auto has = [&](std::uint32_t flag) { return (args.flags & flag) != 0; };
  insist(!has(Submit::kFenceFdIn) || is_sync_file(args.fence_fd), EINVAL);
  std::vector<Syncobj> resets;
  for (const auto& wait :
       listed(args.in_syncobjs, has(Submit::kSyncobjIn) ? args.nr_in_syncobjs : 0,
              args.syncobj_stride)) {
    client.syncobjs.at(wait.handle).find_fence(wait.point, 0);
    if ((wait.flags & SubmitSyncobj::kReset) != 0) {
      resets.push_back(client.syncobjs.at(wait.handle));
    }
  }
  std::vector<Syncobj::Point> signals;
  for (const auto& signal :
       listed(args.out_syncobjs, has(Submit::kSyncobjOut) ? args.nr_out_syncobjs : 0,
              args.syncobj_stride)) {
    signals.push_back({client.syncobjs.at(signal.handle, EINVAL), signal.point});
  }

  run_commands(client, args);
  if (has(Submit::kFenceFdOut)) {
    args.fence_fd = new_sync_file().release();
  }
  if (!has(Submit::kFenceNumberIn)) {
    args.fence = ++client.submissions;
  }
  for (const Syncobj& syncobj : resets) {
    syncobj.reset();
  }
  for (const auto& [syncobj, point] : signals) {
    syncobj.signal(point);
  }
}

}  // namespace

Ioctls ioctls() {
  static constexpr std::array kTable{
      on<create>(DRM_COMMAND_BASE + uapi::msm::gem_new),
      on<inform>(DRM_COMMAND_BASE + uapi::msm::gem_info),
      on<check_handle>(DRM_COMMAND_BASE + uapi::msm::gem_cpu_prep),
      on<check_handle>(DRM_COMMAND_BASE + uapi::msm::gem_cpu_fini),
      on<advise>(DRM_COMMAND_BASE + uapi::msm::gem_madvise),
      on<submit>(DRM_COMMAND_BASE + uapi::msm::gem_submit),
  };
  return kTable;
}

}  // namespace nogpu::msm
