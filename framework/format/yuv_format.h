// A YUV fourcc, as the column yuv_layout of formats.csv describes it.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "format/texels.h"

namespace interop {

struct YuvFormat {
  struct Field {
    char letter;  // Y, U for Cb, V for Cr, A, or X for unused bits
    unsigned offset;
    unsigned bits;
  };
  // Rows of equal elements.
  struct Plane {
    std::vector<Field> fields;
    unsigned bytes = 0;  // of an element
    Extent block{};      // the pixels that an element belongs to
  };

  std::string name;  // without "DRM_FORMAT_"
  std::uint32_t fourcc = 0;
  Extent chroma_block{};  // the pixels that share a chroma sample
  std::vector<Plane> planes{};

  // The width of the fields with that letter, or 0 if there is none.
  [[nodiscard]] unsigned bits(char letter) const;
};

// Reads a layout such as "420:Y8/U8V8". Throws std::invalid_argument with the cause.
YuvFormat parse_yuv_format(std::string name, std::uint32_t fourcc, std::string_view layout);

}  // namespace interop
