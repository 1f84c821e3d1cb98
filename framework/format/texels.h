#pragma once

#include <cstddef>
#include <vector>

#include "format/texel_layout.h"

namespace interop {

struct Extent {
  unsigned width = 1;
  unsigned height = 1;
  unsigned depth = 1;

  [[nodiscard]] std::size_t count() const { return std::size_t{width} * height * depth; }
  bool operator==(const Extent&) const = default;
};

struct Offset {
  unsigned x = 0;
  unsigned y = 0;
  unsigned z = 0;

  bool operator==(const Offset&) const = default;
};

// As many values as stay in the nearest cache, for decode_run() and encode_run().
using ValueRun = std::array<Value, 128>;

// A box of tightly packed texels on the CPU. Along z lie the slices of a 3D image or the layers
// of an array, and within each layer its samples.
class Texels {
 public:
  Texels(TexelLayout layout, Extent extent);
  Texels(TexelLayout layout, Extent extent, const Value& fill);

  [[nodiscard]] const TexelLayout& layout() const { return layout_; }
  [[nodiscard]] const Extent& extent() const { return extent_; }
  [[nodiscard]] std::size_t count() const { return extent_.count(); }
  [[nodiscard]] const std::vector<std::byte>& bytes() const { return bytes_; }

  [[nodiscard]] std::size_t index_of(Offset at) const {
    return (std::size_t{at.z} * extent_.height + at.y) * extent_.width + at.x;
  }
  [[nodiscard]] Offset offset_of(std::size_t index) const;
  std::byte* data(std::size_t index = 0) { return bytes_.data() + index * layout_.bytes; }
  [[nodiscard]] const std::byte* data(std::size_t index = 0) const {
    return bytes_.data() + index * layout_.bytes;
  }
  [[nodiscard]] Value value(std::size_t index) const { return decode(layout_, data(index)); }
  void set(std::size_t index, const Value& value) { encode(layout_, value, data(index)); }

  // Decodes as many texels from `first` on as there are and as fit.
  std::span<Value> values(std::size_t first, std::span<Value> room) const;

  // The same values in another layout.
  [[nodiscard]] Texels converted(const TexelLayout& layout) const;
  // The same bytes in another layout of their size.
  [[nodiscard]] Texels reinterpreted(const TexelLayout& layout) const;
  [[nodiscard]] Texels for_shader() const { return converted(shader_layout(layout_.kind())); }
  [[nodiscard]] Texels cropped(Offset from, Extent extent) const;
  void paste(const Texels& source, Offset to);

  bool operator==(const Texels&) const = default;

 private:
  TexelLayout layout_;
  Extent extent_;
  std::vector<std::byte> bytes_;
};

}  // namespace interop
