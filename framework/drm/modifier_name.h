#pragma once

#include <cstdint>
#include <string>

namespace interop::drm {

// Such as "INTEL Y_TILED (0x100000000000002)". Just the number if libdrm does not know it.
std::string modifier_name(std::uint64_t modifier);

}  // namespace interop::drm
