#pragma once

#include <array>
#include <cstdint>

namespace interop {

// What a dma-buf's descriptor does not say about the image in it.
struct DmaBufLayout {
  struct Plane {
    std::uint64_t offset = 0;
    std::uint64_t pitch = 0;
  };

  static constexpr std::uint64_t kLinear = 0;
  // DRM_FORMAT_MOD_INVALID: the layout is the driver's secret.
  static constexpr std::uint64_t kImplicit = (std::uint64_t{1} << 56) - 1;

  std::uint64_t modifier = kLinear;
  unsigned plane_count = 0;
  std::array<Plane, 4> planes{};
};

}  // namespace interop
