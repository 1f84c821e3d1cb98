#include "drm/vgem.h"

#include <fcntl.h>
#include <libdrm/drm.h>

#include <filesystem>

#include "drm/ioctl.h"
#include "drm/sync_file.h"

namespace interop::drm {
namespace {

// libdrm does not ship vgem_drm.h.
struct FenceAttach {
  std::uint32_t handle, flags, fence, unused;
};
struct FenceSignal {
  std::uint32_t fence, flags;
};
constexpr unsigned long kFenceAttach = DRM_IOWR(DRM_COMMAND_BASE + 1, FenceAttach);
constexpr unsigned long kFenceSignal = DRM_IOW(DRM_COMMAND_BASE + 2, FenceSignal);
constexpr std::uint32_t kWritersFence = 1;

}  // namespace

UniqueFd open_vgem() {
  namespace fs = std::filesystem;
  // By its name in sysfs: opening a real card to ask could make us its DRM master.
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator("/sys/class/drm", ignored)) {
    const std::string name = entry.path().filename();
    if (name.starts_with("card") &&
        fs::read_symlink(entry.path() / "device", ignored).filename() == "vgem") {
      UniqueFd node(open(("/dev/dri/" + name).c_str(), O_RDWR | O_CLOEXEC));
      require(node.get() >= 0, "vgem's node cannot be opened: {}", std::strerror(errno));
      return node;
    }
  }
  throw Skip(say("the kernel's module vgem is not loaded"));
}

HeldFence::HeldFence() : device_(open_vgem()) {
  drm_mode_create_dumb buffer{.height = 1, .width = 1024, .bpp = 32};
  must_control(device_.get(), DRM_IOCTL_MODE_CREATE_DUMB, buffer, "DRM_IOCTL_MODE_CREATE_DUMB");
  drm_prime_handle prime{.handle = buffer.handle, .flags = DRM_CLOEXEC};
  must_control(device_.get(), DRM_IOCTL_PRIME_HANDLE_TO_FD, prime, "DRM_IOCTL_PRIME_HANDLE_TO_FD");
  const UniqueFd dma_buf(prime.fd);
  FenceAttach attach{.handle = buffer.handle, .flags = kWritersFence};
  must_control(device_.get(), kFenceAttach, attach, "DRM_IOCTL_VGEM_FENCE_ATTACH");
  fence_ = attach.fence;
  sync_file_ = export_fences(dma_buf.get());
}

void HeldFence::signal() const noexcept {
  FenceSignal request{.fence = fence_};
  control(device_.get(), kFenceSignal, request);  // fails only if it has signalled already
}

}  // namespace interop::drm
