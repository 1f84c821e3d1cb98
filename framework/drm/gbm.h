// Buffers from GBM, whose library is opened at run time.
#pragma once

#include <string>
#include <vector>

#include "base/gbm_device.h"
#include "drm/buffer.h"

namespace interop::drm {

// One for each render node that GBM can drive. None if the build or the machine lacks GBM.
std::vector<GbmDevice> open_gbm_devices();

// On that render node, or on vgem if the path is empty. The modifier may be the implicit one.
// Skips the case if the build or the machine lacks GBM, or if GBM makes no such buffer.
std::unique_ptr<Buffer> allocate_with_gbm(const std::string& render_node, const ImageSpec& spec,
                                          std::uint64_t modifier);

}  // namespace interop::drm
