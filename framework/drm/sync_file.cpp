#include "drm/sync_file.h"

#include <linux/dma-buf.h>
#include <poll.h>

#include <cstdint>

#include "drm/ioctl.h"

namespace interop::drm {
namespace {

// Of Linux 6.0, whose headers the build does not need.
struct SyncFileExchange {
  std::uint32_t flags;
  std::int32_t fd;
};
constexpr unsigned long kExportSyncFile = _IOWR(DMA_BUF_BASE, 2, SyncFileExchange);
constexpr unsigned long kImportSyncFile = _IOW(DMA_BUF_BASE, 3, SyncFileExchange);

// Short of the runner's default limit for a case.
constexpr int kLongestPollSeconds = 45;

bool signals_within(const UniqueFd& sync_file, int milliseconds) {
  pollfd readable{.fd = sync_file.get(), .events = POLLIN};
  return sync_file.get() < 0 || TEMP_FAILURE_RETRY(poll(&readable, 1, milliseconds)) == 1;
}

}  // namespace

bool has_signalled(const UniqueFd& sync_file) {
  return signals_within(sync_file, 0);
}

bool signals_at_once(const UniqueFd& sync_file) {
  return signals_within(sync_file, 1000);
}

void attach_fence(int dma_buf, const UniqueFd& sync_file) {
  if (sync_file.get() >= 0) {
    SyncFileExchange exchange{DMA_BUF_SYNC_WRITE, sync_file.get()};
    must_control(dma_buf, kImportSyncFile, exchange, "DMA_BUF_IOCTL_IMPORT_SYNC_FILE");
  }
}

UniqueFd export_fences(int dma_buf) {
  SyncFileExchange exchange{DMA_BUF_SYNC_RW, -1};
  must_control(dma_buf, kExportSyncFile, exchange, "DMA_BUF_IOCTL_EXPORT_SYNC_FILE");
  return UniqueFd(exchange.fd);
}

void await_fences(int dma_buf) {
  pollfd writable{.fd = dma_buf, .events = POLLOUT};
  check(TEMP_FAILURE_RETRY(poll(&writable, 1, kLongestPollSeconds * 1000)) == 1,
        "the fences of a dma-buf did not signal within {} s", kLongestPollSeconds);
}

}  // namespace interop::drm
