#include "sync_file.h"

#include <linux/dma-buf.h>
#include <linux/sync_file.h>

#include "process.h"
#include "shared_file.h"

namespace nogpu {
namespace {

template <typename Argument>
Argument& as(void* argument) {
  return user_value<Argument>(reinterpret_cast<std::uintptr_t>(argument));
}

void merge(sync_merge_data& data) {
  insist(data.flags == 0 && data.pad == 0, EINVAL);
  insist(is_sync_file(data.fd2), ENOENT);
  data.fence = new_sync_file().release();
}

// One fence, as the kernel too keeps no more of those that have signalled.
void describe(const Label& label, sync_file_info& info) {
  insist(info.flags == 0 && info.pad == 0, EINVAL);
  if (info.num_fences != 0) {
    user_value<sync_fence_info>(info.sync_fence_info) = {"stub", "stub", 1, 0,
                                                         static_cast<std::uint64_t>(label.made_at)};
  }
  info = {"stub", 1, 0, 1, 0, info.sync_fence_info};
}

void serve_sync_file(const Label& label, unsigned request, void* argument) {
  if (request == SYNC_IOC_MERGE) {
    merge(as<sync_merge_data>(argument));
  } else {
    insist(request == SYNC_IOC_FILE_INFO, ENOTTY);
    describe(label, as<sync_file_info>(argument));
  }
}

void insist_on_access(std::uint64_t flags, std::uint64_t allowed) {
  insist((flags & ~allowed) == 0 && (flags & DMA_BUF_SYNC_RW) != 0, EINVAL);
}

void serve_dma_buf(unsigned request, void* argument) {
  switch (request) {
    case DMA_BUF_IOCTL_SYNC:
      insist_on_access(as<dma_buf_sync>(argument).flags, DMA_BUF_SYNC_VALID_FLAGS_MASK);
      break;
    case DMA_BUF_IOCTL_EXPORT_SYNC_FILE:
      insist_on_access(as<dma_buf_export_sync_file>(argument).flags, DMA_BUF_SYNC_RW);
      as<dma_buf_export_sync_file>(argument).fd = new_sync_file().release();
      break;
    case DMA_BUF_IOCTL_IMPORT_SYNC_FILE:
      insist_on_access(as<dma_buf_import_sync_file>(argument).flags, DMA_BUF_SYNC_RW);
      insist(is_sync_file(as<dma_buf_import_sync_file>(argument).fd), EINVAL);
      break;
    default:
      insist(request == DMA_BUF_SET_NAME_A || request == DMA_BUF_SET_NAME_B, ENOTTY);
  }
}

}  // namespace

Fd new_sync_file() {
  Fd fd = new_memory_file();
  write_label(fd.get(), Kind::sync_file, 0);
  return fd;
}

bool is_sync_file(int fd) {
  return read_label(fd, Kind::sync_file).has_value();
}

bool serve_file_ioctl(int fd, unsigned request, void* argument) {
  if (_IOC_TYPE(request) == DMA_BUF_BASE && read_label(fd, Kind::buffer)) {
    serve_dma_buf(request, argument);
    return true;
  }
  const auto label =
      _IOC_TYPE(request) == SYNC_IOC_MAGIC ? read_label(fd, Kind::sync_file) : std::nullopt;
  if (label) {
    serve_sync_file(*label, request, argument);
  }
  return label.has_value();
}

}  // namespace nogpu
