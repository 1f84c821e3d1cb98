// GL's ways to read and write the start of a buffer.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "gl/buffer.h"

namespace interop::gl {

// A way moves whole units, and at most this many bytes unless the unit is one byte.
inline constexpr std::size_t kLargestShaderBuffer = 4096;

struct BufferReader {
  std::string_view name;
  std::size_t unit;
  void (*read)(const Buffer&, std::span<std::byte>);
};

struct BufferWriter {
  std::string_view name;
  std::size_t unit;
  void (*write)(const Buffer&, std::span<const std::byte>);
};

// The first of each copies, and takes any size.
std::span<const BufferReader> buffer_readers();
std::span<const BufferWriter> buffer_writers();

// Vertex numbers can be read only by drawing. These draw `count` points, where the point with the
// number n lands in word n % kPointSlots of the result, and leaves n there.
inline constexpr std::uint32_t kPointSlots = 1024;
std::vector<std::uint32_t> draw_indexed_points(const Buffer& indices, std::size_t count);
std::vector<std::uint32_t> draw_indirect_points(const Buffer& commands, std::size_t count);

}  // namespace interop::gl
