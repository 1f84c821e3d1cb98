#pragma once

#include <array>
#include <cstdint>

namespace interop {

// What a dma-buf's descriptor does not say about the image in it. All its planes lie in one buffer.
struct DmaBufLayout {
  struct Plane {
    std::uint64_t offset = 0;
    std::uint64_t pitch = 0;
  };

  static constexpr std::uint64_t kLinear = 0;

  std::uint64_t modifier = kLinear;
  unsigned plane_count = 0;
  std::array<Plane, 4> planes{};
};

}  // namespace interop
