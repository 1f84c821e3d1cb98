#include "gl/buffer_ways.h"

#include <cstring>

#include "format/own_formats.h"
#include "gl/framebuffer.h"
#include "gl/image_unit.h"
#include "gl/readers.h"
#include "gl/writers.h"

namespace interop::gl {
namespace {

constexpr std::string_view kNeedsCompute = "GL4.3|ES3.1";
constexpr std::string_view kNeedsTexelBuffers = "GL3.1|ES3.2";
constexpr std::size_t kWord = 4;

unsigned words_in(std::span<const std::byte> bytes) {
  return static_cast<unsigned>(bytes.size() / kWord);
}

// A row of R32UI pixels, each of which one point of words.vert paints.
class WordRow {
 public:
  WordRow(Context& context, unsigned words, std::string_view source)
      : texture_(context, {.format = &raw_format(kWord), .extent = {words, 1}}),
        framebuffer_(texture_),
        program_(context, {.shader = "words.frag",
                           .vertex = "words.vert",
                           .defines = fmt::format("#define FROM_{}", source)}) {
    constexpr std::array<GLuint, 4> kZero{};
    glClearBufferuiv(GL_COLOR, 0, kZero.data());
    program_.set("count", words);
  }

  void draw_into(std::span<std::byte> bytes) {
    glDrawArrays(GL_POINTS, 0, static_cast<GLsizei>(words_in(bytes)));
    read_into(bytes);
  }

  void read_into(std::span<std::byte> bytes) {
    texture_.context().check_errors("drawing from the buffer");
    std::memcpy(bytes.data(),
                read_pixels(texture_, {}).converted(raw_format(kWord).layout()).data(),
                bytes.size());
  }

 private:
  Texture texture_;
  Framebuffer framebuffer_;
  Program program_;
};

class [[nodiscard]] WordAttribute {
 public:
  explicit WordAttribute(const Buffer& buffer) {
    const Bound bound(GL_ARRAY_BUFFER, buffer);
    glVertexAttribIPointer(0, 1, GL_UNSIGNED_INT, 0, nullptr);
    glEnableVertexAttribArray(0);
  }
  WordAttribute(const WordAttribute&) = delete;
  WordAttribute& operator=(const WordAttribute&) = delete;
  ~WordAttribute() { glDisableVertexAttribArray(0); }
};

TextureName texel_view(const Buffer& buffer) {
  buffer.context().require(kNeedsTexelBuffers, "buffer textures");
  TextureName texture;
  glBindTexture(GL_TEXTURE_BUFFER, texture.name());
  glTexBuffer(GL_TEXTURE_BUFFER, GL_R32UI, buffer.name());
  return texture;
}

void copy_bytes(const Buffer& from, const Buffer& to, std::size_t size) {
  const Bound source(GL_COPY_READ_BUFFER, from);
  const Bound target(GL_COPY_WRITE_BUFFER, to);
  glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0,
                      static_cast<GLsizeiptr>(size));
  from.context().check_errors("glCopyBufferSubData");
}

// Copies words in a compute shader, to a storage buffer or to the image on unit 0.
void copy_in_shader(const Buffer& from, const Buffer* to, unsigned words) {
  from.context().require(kNeedsCompute, "compute shaders");
  const Program program(
      from.context(), {.shader = "words.comp", .defines = to != nullptr ? "" : "#define TO_IMAGE"});
  program.set("count", words);
  const Bound source(GL_SHADER_STORAGE_BUFFER, from, true);
  glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 1, to != nullptr ? to->name() : 0);
  dispatch_over({words, 1});
  glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 1, 0);
  from.context().check_errors("copying in a compute shader");
}

void read_copy(const Buffer& buffer, std::span<std::byte> bytes) {
  const Buffer ordinary(buffer.context(), bytes.size());
  copy_bytes(buffer, ordinary, bytes.size());
  ordinary.read(bytes);
}

void read_vertices(const Buffer& buffer, std::span<std::byte> bytes) {
  WordRow row(buffer.context(), words_in(bytes), "ATTRIBUTE");
  const WordAttribute attribute(buffer);
  row.draw_into(bytes);
}

void read_uniforms(const Buffer& buffer, std::span<std::byte> bytes) {
  // The block must not be larger than the buffer.
  WordRow row(buffer.context(), words_in(bytes), fmt::format("UNIFORMS {}", bytes.size() / 16));
  const Bound bound(GL_UNIFORM_BUFFER, buffer, true);
  row.draw_into(bytes);
}

void read_storage(const Buffer& buffer, std::span<std::byte> bytes) {
  const Buffer ordinary(buffer.context(), bytes.size());
  copy_in_shader(buffer, &ordinary, words_in(bytes));
  ordinary.read(bytes);
}

void read_texels(const Buffer& buffer, std::span<std::byte> bytes) {
  const TextureName view = texel_view(buffer);
  WordRow(buffer.context(), words_in(bytes), "TEXELS").draw_into(bytes);
}

void read_unpack(const Buffer& buffer, std::span<std::byte> bytes) {
  Texture row(buffer.context(), {.format = &rgba8_format(), .extent = {words_in(bytes), 1}});
  {
    const Bound bound(GL_PIXEL_UNPACK_BUFFER, buffer);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, static_cast<GLsizei>(words_in(bytes)), 1, GL_RGBA,
                    GL_UNSIGNED_BYTE, nullptr);
  }
  buffer.context().check_errors("unpacking pixels from the buffer");
  std::memcpy(bytes.data(), read_pixels(row, {}).data(), bytes.size());
}

void write_copy(const Buffer& buffer, std::span<const std::byte> bytes) {
  copy_bytes({buffer.context(), bytes.size(), bytes.data()}, buffer, bytes.size());
}

void write_storage(const Buffer& buffer, std::span<const std::byte> bytes) {
  copy_in_shader({buffer.context(), bytes.size(), bytes.data()}, &buffer, words_in(bytes));
}

void write_texels(const Buffer& buffer, std::span<const std::byte> bytes) {
  buffer.context().require(kNeedsCompute, "compute shaders");
  const TextureName view = texel_view(buffer);
  glBindImageTexture(0, view.name(), 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_R32UI);
  copy_in_shader({buffer.context(), bytes.size(), bytes.data()}, nullptr, words_in(bytes));
}

void write_pack(const Buffer& buffer, std::span<const std::byte> bytes) {
  Texture row(buffer.context(), {.format = &rgba8_format(), .extent = {words_in(bytes), 1}});
  Texels pixels(rgba8_format().layout(), row.spec().extent);
  std::memcpy(pixels.data(), bytes.data(), bytes.size());
  upload(row, {pixels});
  const Framebuffer framebuffer(row);
  const Bound bound(GL_PIXEL_PACK_BUFFER, buffer);
  glReadPixels(0, 0, static_cast<GLsizei>(words_in(bytes)), 1, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
  buffer.context().check_errors("packing pixels into the buffer");
}

void write_feedback(const Buffer& buffer, std::span<const std::byte> bytes) {
  Context& context = buffer.context();
  const Buffer source(context, bytes.size(), bytes.data());
  // Nothing is rasterised, but a draw still needs a complete framebuffer.
  const Texture unused(context, {.format = &raw_format(kWord), .extent = {}});
  const Framebuffer framebuffer(unused);
  const Program program(context, {.shader = "words.frag",
                                  .vertex = "words.vert",
                                  .defines = "#define FROM_ATTRIBUTE",
                                  .captured = "word"});
  const WordAttribute attribute(source);
  const Bound bound(GL_TRANSFORM_FEEDBACK_BUFFER, buffer, true);
  const Enabled discard(GL_RASTERIZER_DISCARD);
  glBeginTransformFeedback(GL_POINTS);
  glDrawArrays(GL_POINTS, 0, static_cast<GLsizei>(words_in(bytes)));
  glEndTransformFeedback();
  context.check_errors("capturing vertices in the buffer");
}

template <typename Draw>
std::vector<std::uint32_t> paint_vertex_numbers(Context& context, Draw draw) {
  WordRow row(context, kPointSlots, "NUMBER");
  draw();
  std::vector<std::uint32_t> words(kPointSlots);
  row.read_into(std::as_writable_bytes(std::span(words)));
  return words;
}

constexpr std::array<BufferReader, 6> kBufferReaders{{{"copy", 1, read_copy},
                                                      {"vertex", kWord, read_vertices},
                                                      {"uniform", 16, read_uniforms},
                                                      {"storage", kWord, read_storage},
                                                      {"texel", kWord, read_texels},
                                                      {"unpack", kWord, read_unpack}}};
constexpr std::array<BufferWriter, 5> kBufferWriters{{{"copy", 1, write_copy},
                                                      {"storage", kWord, write_storage},
                                                      {"texel", kWord, write_texels},
                                                      {"pack", kWord, write_pack},
                                                      {"feedback", kWord, write_feedback}}};

}  // namespace

std::span<const BufferReader> buffer_readers() {
  return kBufferReaders;
}

std::span<const BufferWriter> buffer_writers() {
  return kBufferWriters;
}

std::vector<std::uint32_t> draw_indexed_points(const Buffer& indices, std::size_t count) {
  const Bound bound(GL_ELEMENT_ARRAY_BUFFER, indices);
  return paint_vertex_numbers(indices.context(), [&] {
    glDrawElements(GL_POINTS, static_cast<GLsizei>(count), GL_UNSIGNED_INT, nullptr);
  });
}

std::vector<std::uint32_t> draw_indirect_points(const Buffer& commands, std::size_t count) {
  commands.context().require("GL4.0|ES3.1", "indirect draws");
  const Bound bound(GL_DRAW_INDIRECT_BUFFER, commands);
  return paint_vertex_numbers(commands.context(), [&] {
    for (std::size_t i = 0; i < count; ++i) {
      // NOLINTNEXTLINE(performance-no-int-to-ptr): GL takes the offset as a pointer
      glDrawArraysIndirect(GL_POINTS, reinterpret_cast<const void*>(i * 4 * kWord));
    }
  });
}

}  // namespace interop::gl
