// The entries of each API's tables of ways to write and read an image.
#pragma once

#include <string_view>

#include "format/image_spec.h"
#include "format/pattern.h"

namespace interop {

// A shader takes 16 bytes for any texel, so slices larger than this pass through it one by one.
inline constexpr std::size_t kTexelsInLargeSlice = 1 << 20;

// What a way asks of a format.
enum class Use { transfer, sample, filter, render, storage };

inline std::string_view name_of(Use use) {
  constexpr std::array kNames{"copies", "sampling", "linear filtering", "rendering",
                              "image load and store"};
  return kNames.at(static_cast<std::size_t>(use));
}

template <typename Image>
struct Writer {
  static constexpr std::string_view kParameter = "writer";
  std::string_view name;
  Use use;
  void (*write)(Image&, const Patch&);
  bool rounds = false;  // takes values, not bits, and so shows what the channels mean
  bool clears = false;  // writes one colour

  // A whole part that this way can write.
  [[nodiscard]] Patch content(const ImageSpec& spec, Pass pass, Part part = {}) const {
    return clears ? solid(spec, pass, part) : pattern(spec, pass, part);
  }
};

template <typename Image>
struct Reader {
  static constexpr std::string_view kParameter = "reader";
  std::string_view name;
  Use use;
  Texels (*read)(Image&, Part);
  bool rounds = false;
  // For a way whose texels are so wide that a large image is better read a slice at a time.
  Texels (*read_slice)(Image&, Part, unsigned) = nullptr;
};

// A corner in one part of an image; z is its layer or slice. In a buffer, x is the byte.
struct Place {
  Part part{};
  Offset offset{};
};

// A rectangle that moves from one object to another.
struct Transfer {
  Place from;
  Place to;
  Extent extent;      // at the destination
  bool flip = false;  // blits only: upside down
  unsigned zoom = 1;  // blits only: each texel becomes a square of this size

  [[nodiscard]] Extent source_extent() const {
    return {extent.width / zoom, extent.height / zoom, extent.depth};
  }
};

// Null where every texture of the format allows the use.
inline const Requirement* requirement_for(const GlSupport& support, Use use) {
  switch (use) {
    case Use::render:
      return &support.render;
    case Use::filter:
      return &support.filter;
    case Use::storage:
      return &support.image;
    default:
      return nullptr;
  }
}

// Whether the specifications allow the use on some implementation of the API.
inline bool possible(const Format& format, Api api, Use use) {
  const Requirement* requirement = requirement_for(format.support(api), use);
  return format.support(api).texture.possible() &&
         (requirement == nullptr || requirement->possible());
}

}  // namespace interop
