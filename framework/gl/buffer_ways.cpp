#include "gl/buffer_ways.h"

#include <cstring>
#include <numeric>

#include "base/errors.h"
#include "base/on_exit.h"
#include "format/own_formats.h"
#include "gl/copies.h"
#include "gl/framebuffer.h"
#include "gl/image_unit.h"
#include "gl/patches.h"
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

  [[nodiscard]] const Program& program() const { return program_; }

  void draw_into(std::span<std::byte> bytes) {
    glDrawArrays(GL_POINTS, 0, static_cast<GLsizei>(words_in(bytes)));
    read_into(bytes);
  }

  void read_into(std::span<std::byte> bytes) {
    texture_.context().check_errors("drawing from the buffer");
    texture_.context().collect();
    std::memcpy(bytes.data(),
                read_pixels(texture_, {}).converted(raw_format(kWord).layout()).data(),
                bytes.size());
  }

 private:
  Texture texture_;
  Framebuffer framebuffer_;
  Program program_;
};

void bind_range(GLenum target, GLuint index, const BufferPlace& place, std::size_t size) {
  if (place.offset == 0) {
    glBindBufferBase(target, index, place.buffer.name());
  } else {
    glBindBufferRange(target, index, place.buffer.name(), static_cast<GLintptr>(place.offset),
                      static_cast<GLsizeiptr>(size));
  }
}

[[nodiscard]] auto bound_range(GLenum target, GLuint index, const BufferPlace& place,
                               std::size_t size) {
  bind_range(target, index, place, size);
  return OnExit([=] { glBindBufferBase(target, index, 0); });
}

// Feeds attribute 0 from the buffer until the scope ends. A kept vertex array stays as it is.
class [[nodiscard]] WordAttribute {
 public:
  explicit WordAttribute(const BufferPlace& place, GLint components = 1,
                         GLenum type = GL_UNSIGNED_INT) {
    if (place.kept != nullptr) {
      ordinary_array_ = get_integer(GL_VERTEX_ARRAY_BINDING);
      const auto [entry, fresh] = place.kept->vertex_arrays.try_emplace({place.offset, type});
      glBindVertexArray(entry->second.name());
      if (!fresh) {
        return;
      }
    }
    const Bound bound(GL_ARRAY_BUFFER, place.buffer);
    glVertexAttribIPointer(0, components, type, 0, as_pointer(place.offset));
    glEnableVertexAttribArray(0);
  }
  WordAttribute(const WordAttribute&) = delete;
  WordAttribute& operator=(const WordAttribute&) = delete;
  ~WordAttribute() {
    ordinary_array_ != 0 ? glBindVertexArray(ordinary_array_) : glDisableVertexAttribArray(0);
  }

 private:
  GLuint ordinary_array_ = 0;
};

TextureName texel_view(const BufferPlace& place, std::size_t size) {
  place.context().require(place.offset == 0 ? kNeedsTexelBuffers : "GL4.3|ES3.2",
                          "buffer textures");
  TextureName texture;
  glBindTexture(GL_TEXTURE_BUFFER, texture.name());
  if (place.offset == 0) {
    glTexBuffer(GL_TEXTURE_BUFFER, GL_R32UI, place.buffer.name());
  } else {
    glTexBufferRange(GL_TEXTURE_BUFFER, GL_R32UI, place.buffer.name(),
                     static_cast<GLintptr>(place.offset), static_cast<GLsizeiptr>(size));
  }
  return texture;
}

void copy_bytes(const BufferPlace& from, const BufferPlace& to, std::size_t size) {
  const auto place = [](std::size_t offset) { return Place{{}, {static_cast<unsigned>(offset)}}; };
  copy_range(to.buffer, from.buffer,
             {place(from.offset), place(to.offset), {static_cast<unsigned>(size)}});
}

// Copies words in a compute shader, to a storage buffer or to the image on unit 0.
void copy_in_shader(const BufferPlace& from, const BufferPlace* to, unsigned words,
                    const char* defines = "") {
  from.context().require(kNeedsCompute, "compute shaders");
  const Program program(from.context(), {.shader = "words.comp",
                                         .defines = to != nullptr ? defines : "#define TO_IMAGE"});
  program.set("count", words);
  const auto source = bound_range(GL_SHADER_STORAGE_BUFFER, 0, from, words * kWord);
  if (to != nullptr) {
    bind_range(GL_SHADER_STORAGE_BUFFER, 1, *to, words * kWord);
  }
  dispatch_over({words, 1});
  glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 1, 0);
  from.context().check_errors("copying in a compute shader");
}

Buffer ordinary_copy(const BufferPlace& like, std::span<const std::byte> bytes) {
  return {like.context(), bytes.size(), bytes.data()};
}

void read_copy(const BufferPlace& place, std::span<std::byte> bytes) {
  const Buffer ordinary(place.context(), bytes.size());
  copy_bytes(place, ordinary, bytes.size());
  ordinary.read(bytes);
}

void read_vertices(const BufferPlace& place, std::span<std::byte> bytes) {
  WordRow row(place.context(), words_in(bytes), "ATTRIBUTE");
  const WordAttribute attribute(place);
  row.draw_into(bytes);
}

void read_uniforms(const BufferPlace& place, std::span<std::byte> bytes) {
  // The block must not be larger than the buffer.
  WordRow row(place.context(), words_in(bytes), fmt::format("UNIFORMS {}", bytes.size() / 16));
  glUniformBlockBinding(row.program().name(), 0, place.kept != nullptr ? place.kept->unit : 0);
  if (place.kept == nullptr) {
    const auto bound = bound_range(GL_UNIFORM_BUFFER, 0, place, bytes.size());
    row.draw_into(bytes);
    return;
  }
  const std::pair range{place.offset, bytes.size()};
  if (std::exchange(place.kept->bound, range) != range) {
    bind_range(GL_UNIFORM_BUFFER, place.kept->unit, place, bytes.size());
  }
  row.draw_into(bytes);
}

void read_storage(const BufferPlace& place, std::span<std::byte> bytes) {
  const Buffer ordinary(place.context(), bytes.size());
  const BufferPlace start(ordinary);
  copy_in_shader(place, &start, words_in(bytes));
  ordinary.read(bytes);
}

void read_texels(const BufferPlace& place, std::span<std::byte> bytes) {
  KeptBindings unkept;
  auto& views = (place.kept != nullptr ? *place.kept : unkept).texel_views;
  const std::pair range{place.offset, bytes.size()};
  if (!views.contains(range)) {
    views.emplace(range, texel_view(place, bytes.size()));
  }
  glBindTexture(GL_TEXTURE_BUFFER, views.at(range).name());
  WordRow(place.context(), words_in(bytes), "TEXELS").draw_into(bytes);
}

void read_unpack(const BufferPlace& place, std::span<std::byte> bytes) {
  Texture row(place.context(), {.format = &rgba8_format(), .extent = {words_in(bytes), 1}});
  unpack(row, place.buffer, {{{}, {static_cast<unsigned>(place.offset)}}, {}, row.spec().extent});
  place.context().collect();
  std::memcpy(bytes.data(), read_pixels(row, {}).data(), bytes.size());
}

void write_copy(const BufferPlace& place, std::span<const std::byte> bytes) {
  copy_bytes(ordinary_copy(place, bytes), place, bytes.size());
}

void write_storage(const BufferPlace& place, std::span<const std::byte> bytes) {
  copy_in_shader(ordinary_copy(place, bytes), &place, words_in(bytes));
}

void write_texels(const BufferPlace& place, std::span<const std::byte> bytes) {
  place.context().require(kNeedsCompute, "compute shaders");
  const TextureName view = texel_view(place, bytes.size());
  glBindImageTexture(0, view.name(), 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_R32UI);
  copy_in_shader(ordinary_copy(place, bytes), nullptr, words_in(bytes));
}

void write_pack(const BufferPlace& place, std::span<const std::byte> bytes) {
  Texture row(place.context(), {.format = &rgba8_format(), .extent = {words_in(bytes), 1}});
  Texels pixels(rgba8_format().layout(), row.spec().extent);
  std::memcpy(pixels.data(), bytes.data(), bytes.size());
  upload(row, {pixels});
  pack(place.buffer, row, {{}, {{}, {static_cast<unsigned>(place.offset)}}, row.spec().extent});
}

// `draw` gets the number of words, and draws them as points while they are captured.
template <typename Draw>
void capture(const BufferPlace& place, std::span<const std::byte> bytes, Draw draw) {
  Context& context = place.context();
  const Buffer source = ordinary_copy(place, bytes);
  // Nothing is rasterised, but a draw still needs a complete framebuffer.
  const Texture unused(context, {.format = &raw_format(kWord), .extent = {}});
  const Framebuffer framebuffer(unused);
  const Program program(context, {.shader = "words.frag",
                                  .vertex = "words.vert",
                                  .defines = "#define FROM_ATTRIBUTE",
                                  .captured = "word"});
  const WordAttribute attribute(source);
  const auto bound = bound_range(GL_TRANSFORM_FEEDBACK_BUFFER, 0, place, bytes.size());
  const Enabled discard(GL_RASTERIZER_DISCARD);
  glBeginTransformFeedback(GL_POINTS);
  draw(static_cast<GLsizei>(words_in(bytes)));
  glEndTransformFeedback();
  context.check_errors("capturing vertices in the buffer");
}

void write_feedback(const BufferPlace& place, std::span<const std::byte> bytes) {
  capture(place, bytes, [](GLsizei words) { glDrawArrays(GL_POINTS, 0, words); });
}

void draw_elements(const BufferPlace& indices, GLsizei count, const IndexedDraw& how) {
  using Form = IndexedDraw::Form;
  const void* start = as_pointer(indices.offset);
  if (how.form == Form::ranged) {
    glDrawRangeElements(GL_POINTS, 0, 0xFFFF, count, how.type, start);
  } else if (how.form == Form::instanced) {
    glDrawElementsInstanced(GL_POINTS, count, how.type, start, 2);
  } else if (how.form == Form::base_vertex) {
    glDrawElementsBaseVertex(GL_POINTS, count, how.type, start, IndexedDraw::kBaseVertex);
  } else if (how.form == Form::indirect) {
    const std::array<GLuint, 5> command{static_cast<GLuint>(count), 1,
                                        static_cast<GLuint>(indices.offset / 2)};
    const Buffer commands = ordinary_copy(indices, std::as_bytes(std::span(command)));
    const Bound bound(GL_DRAW_INDIRECT_BUFFER, commands);
    glDrawElementsIndirect(GL_POINTS, how.type, nullptr);
  } else {
    // Random indices span every vertex, which hides stale bounds. A single one has tight bounds,
    // as a part of a mesh has.
    const GLsizei singles = std::min(count - 1, 3);
    const std::size_t size = how.type == GL_UNSIGNED_INT     ? 4
                             : how.type == GL_UNSIGNED_SHORT ? 2
                                                             : 1;
    for (GLsizei i = 0; i <= singles; ++i) {
      glDrawElements(GL_POINTS, i < singles ? 1 : count - singles, how.type,
                     as_pointer(indices.offset + i * size));
    }
  }
}

// EXT_external_objects does not say whether a buffer's imported storage is dynamic.
void end_sub_data(Context& context) {
  const GLenum error = context.take_error();
  require(error != GL_INVALID_OPERATION, "{} refuses glBufferSubData for this buffer",
          name_of(context.api()));
  check(error == GL_NO_ERROR, "glBufferSubData raised {}", error_name(error));
}

template <typename Draw>
std::vector<std::uint32_t> paint_vertex_numbers(Context& context, std::string_view source,
                                                Draw draw) {
  WordRow row(context, kPointSlots, source);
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
                                                      {"feedback", kWord, write_feedback, true}}};

}  // namespace

std::span<const BufferReader> buffer_readers() {
  return kBufferReaders;
}

std::span<const BufferWriter> buffer_writers() {
  return kBufferWriters;
}

void sub_data(const BufferPlace& place, std::span<const std::byte> bytes) {
  const Bound bound(GL_COPY_WRITE_BUFFER, place.buffer);
  glBufferSubData(GL_COPY_WRITE_BUFFER, place.offset, bytes.size(), bytes.data());
  end_sub_data(place.context());
}

void sub_data_named(const BufferPlace& place, std::span<const std::byte> bytes) {
  glNamedBufferSubData(place.buffer.name(), place.offset, bytes.size(), bytes.data());
  end_sub_data(place.context());
}

void clear_words(const BufferPlace& place, std::span<const std::byte> bytes) {
  const Bound bound(GL_COPY_WRITE_BUFFER, place.buffer);
  glClearBufferSubData(GL_COPY_WRITE_BUFFER, GL_R32UI, place.offset, bytes.size(), GL_RED_INTEGER,
                       GL_UNSIGNED_INT, bytes.data());
  place.context().check_errors("glClearBufferSubData");
}

void clear_words_named(const BufferPlace& place, std::span<const std::byte> bytes) {
  glClearNamedBufferSubData(place.buffer.name(), GL_R32UI, place.offset, bytes.size(),
                            GL_RED_INTEGER, GL_UNSIGNED_INT, bytes.data());
  place.context().check_errors("glClearNamedBufferSubData");
}

void get_sub_data(const BufferPlace& place, std::span<std::byte> bytes) {
  const Bound bound(GL_COPY_READ_BUFFER, place.buffer);
  glGetBufferSubData(GL_COPY_READ_BUFFER, place.offset, bytes.size(), bytes.data());
  place.context().check_errors("glGetBufferSubData");
}

void read_narrow_vertices(const BufferPlace& place, std::span<std::byte> bytes) {
  std::vector<std::byte> words(bytes.size() / 3 * kWord);
  WordRow row(place.context(), words_in(words), "BYTES");
  const WordAttribute attribute(place, 3, GL_UNSIGNED_BYTE);
  row.draw_into(words);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    bytes[i] = words[i / 3 * kWord + i % 3];
  }
}

void write_paused_feedback(const BufferPlace& place, std::span<const std::byte> bytes) {
  capture(place, bytes, [](GLsizei words) {
    glDrawArrays(GL_POINTS, 0, words / 2);
    glPauseTransformFeedback();
    glDrawArrays(GL_POINTS, 0, 1);
    glResumeTransformFeedback();
    glDrawArrays(GL_POINTS, words / 2, words - words / 2);
  });
}

void xor_words(const BufferPlace& place, std::span<const std::byte> bytes) {
  copy_in_shader(ordinary_copy(place, bytes), &place, words_in(bytes), "#define XOR");
}

void write_query_result(const BufferPlace& place, unsigned points) {
  const WordRow unread(place.context(), points, "NUMBER");
  const QueryName query;
  glBeginQuery(GL_PRIMITIVES_GENERATED, query.name());
  glDrawArrays(GL_POINTS, 0, static_cast<GLsizei>(points));
  glEndQuery(GL_PRIMITIVES_GENERATED);
  const Bound bound(GL_QUERY_BUFFER, place.buffer);
  glGetQueryObjectuiv(query.name(), GL_QUERY_RESULT,
                      static_cast<GLuint*>(as_pointer(place.offset)));
  place.context().check_errors("glGetQueryObjectuiv into a buffer");
}

void count_up(const BufferPlace& place) {
  const Program program(place.context(), {.shader = "count.comp"});
  const auto bound = bound_range(GL_ATOMIC_COUNTER_BUFFER, 0, place, kWord);
  dispatch_over({kCounted, 1});
  place.context().check_errors("incrementing an atomic counter");
}

std::vector<std::uint32_t> draw_indexed_points(const BufferPlace& indices, std::size_t count,
                                               const IndexedDraw& how) {
  std::vector<std::uint32_t> numbers(how.client_vertices ? 65536 : 0);
  std::iota(numbers.begin(), numbers.end(), 0);
  const OnExit restore([&, ordinary_array = get_integer(GL_VERTEX_ARRAY_BINDING)] {
    if (how.client_vertices) {
      glDisableVertexAttribArray(0);
      glBindVertexArray(ordinary_array);
    }
  });
  if (how.client_vertices) {
    glBindVertexArray(0);
    glBindBuffer(GL_ARRAY_BUFFER, 0);
    glVertexAttribIPointer(0, 1, GL_UNSIGNED_INT, 0, numbers.data());
    glEnableVertexAttribArray(0);
  }
  const Bound bound(GL_ELEMENT_ARRAY_BUFFER, indices.buffer);
  return paint_vertex_numbers(indices.context(),
                              how.client_vertices ? "NUMBERED_ATTRIBUTE" : "NUMBER",
                              [&] { draw_elements(indices, static_cast<GLsizei>(count), how); });
}

std::vector<std::uint32_t> draw_indirect_points(const BufferPlace& commands, std::size_t count) {
  commands.context().require("GL4.0|ES3.1", "indirect draws");
  const Bound bound(GL_DRAW_INDIRECT_BUFFER, commands.buffer);
  return paint_vertex_numbers(commands.context(), "NUMBER", [&] {
    for (std::size_t i = 0; i < count; ++i) {
      glDrawArraysIndirect(GL_POINTS, as_pointer(commands.offset + i * 4 * kWord));
    }
  });
}

}  // namespace interop::gl
