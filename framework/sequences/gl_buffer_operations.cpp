// GL's entries for buffers, and between buffers and textures.
#include <cstring>

#include "gl/copies.h"
#include "sequences/call.h"

namespace interop::sequences {
namespace {

using Form = gl::IndexedDraw::Form;

constexpr std::string_view kNeedsShaderStores = "GL4.3|ES3.1";

// Ways that move words go through a shader, whose bindings are aligned and bounded.
Operation in_units(std::size_t unit, Operation entry) {
  entry.object = Operand::buffer;
  entry.arguments = entry.arguments | kRange;
  entry.unit = unit;
  if (unit > 1) {
    entry.alignment = gl::kBufferAlignment;
    entry.largest = gl::kLargestShaderBuffer;
  }
  return entry;
}

Operation writing_bytes(const gl::BufferWriter& writer, Operation entry, bool one_word = false) {
  entry.arguments = one_word ? kData : kData | Args{Arg::commands};
  entry.run = [=](Call& call) {
    // Older contexts leave a capture undefined while its buffer is bound elsewhere too.
    if (gl::KeptBindings& kept = call.object().kept();
        writer.captures && std::exchange(kept.bound, {})) {
      glBindBufferBase(GL_UNIFORM_BUFFER, kept.unit, 0);
    }
    const Patch patch = call.content(one_word);
    writer.write(call.buffer_place(), patch.texels.bytes());
    call.record(exactly(patch.texels));
  };
  return in_units(writer.unit, std::move(entry));
}

Operation reading_bytes(const gl::BufferReader& reader, Operation entry) {
  entry.effect = Effect::reads;
  entry.run = [reader](Call& call) {
    const Reference expected = call.present();
    Texels actual(expected.texels.layout(), expected.texels.extent());
    reader.read(call.buffer_place(), {actual.data(), actual.count()});
    call.expect_box(actual, expected);
  };
  return in_units(reader.unit, std::move(entry));
}

// The model's bytes as numbers of that size.
std::vector<std::uint32_t> numbers_in(const Call& call, std::size_t size) {
  const Reference bytes = call.present();
  require(is_exact(bytes), "a draw would take undefined bytes");
  std::vector<std::uint32_t> numbers(bytes.texels.count() / size);
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    std::memcpy(&numbers[i], bytes.texels.data(i * size), size);
  }
  return numbers;
}

void expect_points(const Call& call, const std::vector<std::uint32_t>& drawn,
                   const std::vector<std::uint32_t>& vertices) {
  Texels expected(uniform_layout(1, 32, Numeric::uint), {gl::kPointSlots});
  Texels actual = expected;
  for (const std::uint32_t vertex : vertices) {
    expected.set(vertex % gl::kPointSlots, {static_cast<double>(vertex)});
  }
  std::memcpy(actual.data(), drawn.data(), actual.bytes().size());
  call.expect_box(actual, {expected});
}

Operation indexing(gl::IndexedDraw how, Operation entry) {
  const unsigned size = how.type == GL_UNSIGNED_BYTE ? 1 : 2;
  entry.effect = Effect::reads;
  entry.arguments = kPending;
  entry.run = [=](Call& call) {
    std::vector<std::uint32_t> indices = numbers_in(call, size);
    for (std::uint32_t& index : indices) {
      index += how.form == Form::base_vertex ? gl::IndexedDraw::kBaseVertex : 0;
    }
    expect_points(call, gl::draw_indexed_points(call.buffer_place(), indices.size(), how), indices);
  };
  entry = in_units(size, std::move(entry));
  entry.alignment = size;
  entry.largest = 256;
  return entry;
}

void draw_indirect(Call& call) {
  const std::vector<std::uint32_t> words = numbers_in(call, 4);
  std::vector<std::uint32_t> vertices;
  for (std::size_t i = 0; i < words.size(); i += 4) {
    require(words[i] == 1 && words[i + 1] == 1 && words[i + 2] <= 0xFFFF && words[i + 3] == 0,
            "a draw would take bytes that are no commands");
    vertices.push_back(words[i + 2]);
  }
  expect_points(call, gl::draw_indirect_points(call.buffer_place(), vertices.size()), vertices);
}

void count_up(Call& call) {
  Reference word = call.present();
  gl::count_up(call.buffer_place());
  std::uint32_t value = 0;
  std::memcpy(&value, word.texels.data(), sizeof value);
  value += gl::kCounted;
  std::memcpy(word.texels.data(), &value, sizeof value);
  is_exact(word) ? call.record(word) : call.record_undefined();
}

void xor_words(Call& call) {
  const Patch patch = call.content(false);
  gl::xor_words(call.buffer_place(), patch.texels.bytes());
  Reference bytes = call.present();
  std::ranges::transform(bytes.texels.bytes(), patch.texels.bytes(), bytes.texels.data(),
                         std::bit_xor());
  call.record(bytes);
}

void write_query_result(Call& call) {
  Texels word = call.content(false).texels;
  const std::uint32_t points = 1 + std::to_integer<std::uint32_t>(*word.data());
  gl::write_query_result(call.buffer_place(), points);
  std::memcpy(word.data(), &points, sizeof points);
  call.record(exactly(word));
}

void invalidate_buffer(Call& call) {
  const auto [offset, extent] = call.region();
  const GLuint name = call.object().gl_buffer().name();
  extent == call.object().spec().extent ? glInvalidateBufferData(name)
                                        : glInvalidateBufferSubData(name, offset.x, extent.width);
  call.interop().gl().check_errors("glInvalidateBufferData");
  call.record_undefined();
}

template <auto Move>
void between_buffers(Call& call) {
  Move(call.object().gl_buffer(), call.source().gl_buffer(), call.transfer());
  call.record_bits();
}

template <auto Move>
void into_buffer(Call& call) {
  Move(call.object().gl_buffer(), call.source().texture(), call.transfer());
  call.record_bits();
}

void add_byte_ways(std::vector<Operation>& table) {
  // In the order of buffer_writers() and buffer_readers().
  constexpr std::array kWrites{"glCopyBufferSubData from a buffer that is deleted at once",
                               "a shader's stores to a storage buffer",
                               "glTexBuffer, glTexBufferRange, imageStore",
                               "glReadPixels into the buffer", "transform feedback"};
  constexpr std::array kReads{"glCopyBufferSubData",
                              "a draw's vertex attributes",
                              "a uniform block",
                              "a shader's loads from a storage buffer",
                              "glTexBuffer, glTexBufferRange, texelFetch",
                              "glTexSubImage2D from the buffer"};
  for (std::size_t i = 0; i < kWrites.size(); ++i) {
    const gl::BufferWriter& writer = gl::buffer_writers()[i];
    table.push_back(writing_bytes(writer, {.name = fmt::format("gl.write_{}", writer.name),
                                           .commands = kWrites.at(i),
                                           .common = i < 2}));
  }
  for (std::size_t i = 0; i < kReads.size(); ++i) {
    const gl::BufferReader& reader = gl::buffer_readers()[i];
    const bool stays =
        reader.name == "vertex" || reader.name == "uniform" || reader.name == "texel";
    table.push_back(
        reading_bytes(reader, {.name = fmt::format("gl.read_{}", reader.name),
                               .commands = kReads.at(i),
                               .arguments = stays ? kPending | Args{Arg::left_bound} : kPending,
                               .common = stays}));
  }
  table.push_back(
      writing_bytes({{}, 1, gl::sub_data},
                    {.name = "gl.sub_data", .commands = "glBufferSubData", .common = true}));
  table.push_back(
      writing_bytes({{}, 1, gl::sub_data_named}, {.name = "gl.sub_data_named",
                                                  .commands = "glNamedBufferSubData",
                                                  .needs = gl::kNeedsDirectStateAccess}));
  table.push_back(writing_bytes({{}, 4, gl::clear_words},
                                {.name = "gl.clear_buffer",
                                 .commands = "glClearBufferSubData",
                                 .needs = "GL4.3|ARB_clear_buffer_object"},
                                true));
  table.push_back(writing_bytes(
      {{}, 4, gl::clear_words_named},
      {.name = "gl.clear_buffer_named", .commands = "glClearNamedBufferSubData", .needs = "GL4.5"},
      true));
  table.push_back(reading_bytes(
      {{}, 1, gl::get_sub_data},
      {.name = "gl.get_sub_data", .commands = "glGetBufferSubData", .needs = "GL1.5"}));
}

void add_buffer_draws(std::vector<Operation>& table) {
  table.push_back(indexing({GL_UNSIGNED_SHORT, Form::ranged},
                           {.name = "gl.read_ranged_index", .commands = "glDrawRangeElements"}));
  table.push_back(
      indexing({GL_UNSIGNED_SHORT, Form::instanced},
               {.name = "gl.read_instanced_index", .commands = "glDrawElementsInstanced"}));
  table.push_back(
      indexing({GL_UNSIGNED_SHORT, Form::base_vertex}, {.name = "gl.read_based_index",
                                                        .commands = "glDrawElementsBaseVertex",
                                                        .needs = "GL3.2|ES3.2"}));
  table.push_back(
      indexing({GL_UNSIGNED_SHORT, Form::indirect}, {.name = "gl.read_indirect_index",
                                                     .commands = "glDrawElementsIndirect",
                                                     .needs = "GL4.0|ES3.1"}));
  Operation narrow = reading_bytes({{}, 3, gl::read_narrow_vertices},
                                   {.name = "gl.read_narrow_vertex",
                                    .commands = "a draw's attributes of three bytes",
                                    .arguments = {Arg::left_bound, Arg::pending}});
  narrow.alignment = 1;
  narrow.largest = 768;
  table.push_back(narrow);
  table.push_back(writing_bytes({{}, 4, gl::write_paused_feedback, true},
                                {.name = "gl.write_paused_feedback",
                                 .commands = "glPauseTransformFeedback, glResumeTransformFeedback",
                                 .needs = "GL4.0|ES3.0"}));
  table.push_back(in_units(4, {.name = "gl.xor_storage",
                               .commands = "a shader's atomics on a storage buffer",
                               .arguments = kData,
                               .needs = kNeedsShaderStores,
                               .run = xor_words}));
  table.push_back({.name = "gl.write_query",
                   .commands = "glGetQueryObjectuiv into a query buffer",
                   .object = Operand::buffer,
                   .arguments = kData | Args{Arg::offset},
                   .needs = "GL4.4|ARB_query_buffer_object",
                   .unit = 4,
                   .alignment = 4,
                   .largest = 4,
                   .run = write_query_result});
  table.push_back(
      indexing({GL_UNSIGNED_SHORT},
               {.name = "gl.read_index", .commands = "glDrawElements", .common = true}));
  table.push_back(indexing({GL_UNSIGNED_BYTE}, {.name = "gl.read_byte_index",
                                                .commands = "glDrawElements with 8-bit indices"}));
  table.push_back(indexing({GL_UNSIGNED_SHORT, Form::plain, true},
                           {.name = "gl.read_client_index",
                            .commands = "glDrawElements with vertices in client memory",
                            .needs = "ES3.0",
                            .may_race = false}));
  table.push_back({.name = "gl.read_indirect",
                   .commands = "glDrawArraysIndirect",
                   .object = Operand::buffer,
                   .effect = Effect::reads,
                   .arguments = kRange | kPending,
                   .needs = "GL4.0|ES3.1",
                   .unit = 16,
                   .alignment = 16,
                   .largest = 64,
                   .input = Input::draw_commands,
                   .run = draw_indirect});
  table.push_back({.name = "gl.count",
                   .commands = "an atomic counter",
                   .object = Operand::buffer,
                   .arguments = {Arg::offset},
                   .needs = kNeedsShaderStores,
                   .unit = 4,
                   .alignment = 4,
                   .largest = 4,
                   .run = count_up});
  table.push_back({.name = "gl.invalidate_buffer",
                   .commands = "glInvalidateBufferData, glInvalidateBufferSubData",
                   .object = Operand::buffer,
                   .effect = Effect::other,
                   .arguments = kRange,
                   .needs = "GL4.3|ARB_invalidate_subdata",
                   .run = invalidate_buffer});
}

void add_buffer_moves(std::vector<Operation>& table) {
  const Args range = kRange | Args{Arg::from_offset};
  const Args packed = kFromBox | Args{Arg::offset, Arg::width, Arg::height};
  const Limits plain{Limit::color, Limit::one_sample};
  table.push_back({.name = "gl.copy_buffer",
                   .commands = "glCopyBufferSubData",
                   .object = Operand::buffer,
                   .source = Operand::buffer,
                   .arguments = range,
                   .common = true,
                   .run = between_buffers<gl::copy_range>});
  table.push_back({.name = "gl.copy_buffer_named",
                   .commands = "glCopyNamedBufferSubData",
                   .object = Operand::buffer,
                   .source = Operand::buffer,
                   .arguments = range,
                   .needs = gl::kNeedsDirectStateAccess,
                   .run = between_buffers<gl::copy_range_named>});
  table.push_back({.name = "gl.pack",
                   .commands = "glReadPixels into a pack buffer",
                   .object = Operand::buffer,
                   .source = Operand::image,
                   .arguments = packed | Args{Arg::left_bound},
                   .limits = plain | Limits{Limit::packable},
                   .source_use = Use::render,
                   .alignment = 16,
                   .common = true,
                   .run = into_buffer<gl::pack>});
  table.push_back({.name = "gl.get_into_buffer",
                   .commands = "glGetTextureSubImage into a pack buffer",
                   .object = Operand::buffer,
                   .source = Operand::image,
                   .arguments = packed,
                   .limits = plain,
                   .needs = "GL4.5",
                   .alignment = 16,
                   .run = into_buffer<gl::get_into_buffer>});
  table.push_back({.name = "gl.unpack",
                   .commands = "glTexSubImage* from an unpack buffer",
                   .source = Operand::buffer,
                   .arguments = kBox | Args{Arg::from_offset, Arg::amid_state},
                   .limits = plain,
                   .alignment = 16,
                   .common = true,
                   .run = [](Call& call) {
                     gl::unpack(call.object().texture(), call.source().gl_buffer(),
                                call.transfer());
                     call.record_bits();
                   }});
}

}  // namespace

void add_gl_buffer_operations(std::vector<Operation>& table) {
  add_byte_ways(table);
  add_buffer_draws(table);
  add_buffer_moves(table);
}

}  // namespace interop::sequences
