// Moves the rows of a 2D image between tight texels and memory with a pitch.
#pragma once

#include <algorithm>

#include "format/texels.h"

namespace interop {

inline std::size_t round_up(std::size_t value, std::size_t multiple) {
  return (value + multiple - 1) / multiple * multiple;
}

inline void place_rows(const Texels& texels, std::byte* memory, std::size_t pitch) {
  for (unsigned y = 0; y < texels.extent().height; ++y) {
    std::copy_n(texels.data(texels.index_of({0, y})), texels.extent().width * texels.layout().bytes,
                memory + y * pitch);
  }
}

inline Texels gather_rows(const TexelLayout& layout, Extent extent, const std::byte* memory,
                          std::size_t pitch) {
  Texels texels(layout, extent);
  for (unsigned y = 0; y < extent.height; ++y) {
    std::copy_n(memory + y * pitch, extent.width * layout.bytes,
                texels.data(texels.index_of({0, y})));
  }
  return texels;
}

}  // namespace interop
