// The kernel's virtual DRM device, which has buffers and fences but no GPU.
#pragma once

#include <cstdint>

#include "base/fd.h"

namespace interop::drm {

// Its primary node. Skips the case if the module is not loaded, or the node is not ours to open.
UniqueFd open_vgem();

// A kernel fence that signals when we say so, or else after ten seconds.
class HeldFence {
 public:
  HeldFence();

  [[nodiscard]] const UniqueFd& sync_file() const { return sync_file_; }
  void signal() const noexcept;

 private:
  UniqueFd device_;  // closing it signals too
  std::uint32_t fence_ = 0;
  UniqueFd sync_file_;
};

}  // namespace interop::drm
