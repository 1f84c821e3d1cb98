// GL's ways to read and write a buffer.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "gl/buffer.h"
#include "gl/texture.h"

namespace interop::gl {

// A way moves whole units, and at most this many bytes unless the unit is one byte.
inline constexpr std::size_t kLargestShaderBuffer = 4096;

// Every way takes an offset that is a multiple of this, the largest alignment that GL may ask for.
inline constexpr std::size_t kBufferAlignment = 256;

// Where a way starts.
struct BufferPlace {
  // NOLINTNEXTLINE(google-explicit-constructor): most ways start at the start
  BufferPlace(const Buffer& whole, std::size_t start = 0, KeptBindings* bindings = nullptr)
      : buffer(whole), offset(start), kept(bindings) {}

  [[nodiscard]] Context& context() const { return buffer.context(); }

  const Buffer& buffer;
  std::size_t offset;
  KeptBindings* kept;  // for vertices, uniforms and texels
};

struct BufferReader {
  static constexpr std::string_view kParameter = "reader";
  std::string_view name;
  std::size_t unit;
  void (*read)(const BufferPlace&, std::span<std::byte>);
};

struct BufferWriter {
  static constexpr std::string_view kParameter = "writer";
  std::string_view name;
  std::size_t unit;
  void (*write)(const BufferPlace&, std::span<const std::byte>);
  bool captures = false;  // by transform feedback
};

// The first of each copies, and takes any size.
std::span<const BufferReader> buffer_readers();
std::span<const BufferWriter> buffer_writers();

// Further ways, which the buffer group does not cross with every size. An imported buffer may
// refuse the first two, which then skip.
void sub_data(const BufferPlace& place, std::span<const std::byte> bytes);
void sub_data_named(const BufferPlace& place, std::span<const std::byte> bytes);
// These repeat the first word.
void clear_words(const BufferPlace& place, std::span<const std::byte> bytes);
void clear_words_named(const BufferPlace& place, std::span<const std::byte> bytes);
void get_sub_data(const BufferPlace& place, std::span<std::byte> bytes);
// Vertices of three bytes, which much hardware cannot fetch as they are.
void read_narrow_vertices(const BufferPlace& place, std::span<std::byte> bytes);
// Transform feedback that is paused half way, while something else is drawn.
void write_paused_feedback(const BufferPlace& place, std::span<const std::byte> bytes);
// Flips the bits that the bytes have set, with a shader's atomics.
void xor_words(const BufferPlace& place, std::span<const std::byte> bytes);
// Draws that many points, and has GL store their count from a query.
void write_query_result(const BufferPlace& place, unsigned points);
// Adds kCounted to one word, as an atomic counter.
inline constexpr std::uint32_t kCounted = 8;
void count_up(const BufferPlace& place);

// Vertex numbers can be read only by drawing. These draw `count` points, where the point with the
// number n lands in word n % kPointSlots of the result, and leaves n there.
inline constexpr std::uint32_t kPointSlots = 1024;
struct IndexedDraw {
  enum class Form { plain, ranged, instanced, base_vertex, indirect };
  static constexpr GLint kBaseVertex = 4099;

  GLenum type = GL_UNSIGNED_INT;
  Form form = Form::plain;
  // The numbers come from an array in client memory, which only GLES has. For 8 and 16 bits.
  bool client_vertices = false;
};
std::vector<std::uint32_t> draw_indexed_points(const BufferPlace& indices, std::size_t count,
                                               const IndexedDraw& how = {});
std::vector<std::uint32_t> draw_indirect_points(const BufferPlace& commands, std::size_t count);

}  // namespace interop::gl
