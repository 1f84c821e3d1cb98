// Draws that take their attributes, their indices or their commands from the buffer.
#include <numeric>

#include "format/own_formats.h"
#include "gl/image_unit.h"
#include "twins/canvas.h"

namespace interop::twins {
namespace {

// Any byte is an index of a vertex that lies before the indices.
constexpr std::size_t kIndices = 3072;
constexpr GLint kBaseVertex = 3;
constexpr GLintptr kFirstAttribute = 12;
constexpr std::array<GLint, 2> kFirsts{5, 100};
constexpr std::array<GLsizei, 2> kCounts{40, 70};

const void* indices() {
  return gl::as_pointer(kIndices);
}

// Enough to miss some vertices, or else to meet the index that restarts.
GLsizei index_count(const Trial& trial) {
  return trial.has("restart") || trial.has("fixed_restart") ? 1000 : 200;
}

template <GLenum Size, GLenum Type, GLsizei Stride>
void attribute(Trial& trial) {
  trial.elements = {Size, Type, Stride};
}

void feed_attribute(const Trial& trial, GLuint array) {
  const auto [format, type, stride] = trial.elements;
  const auto size = static_cast<GLint>(format);
  const GLboolean normalized = trial.has("scaled_shorts") ? GL_FALSE : GL_TRUE;
  const GLuint divisor = trial.has("per_instance") ? 1 : 0;
  const GLuint name = trial.name();
  if (trial.has("by_name")) {
    glVertexArrayAttribFormat(array, 0, size, type, normalized, 0);
    glVertexArrayAttribBinding(array, 0, 1);
    glVertexArrayVertexBuffer(array, 1, name, kFirstAttribute, stride);
    glVertexArrayBindingDivisor(array, 1, divisor);
    glVertexArrayElementBuffer(array, name);
    glEnableVertexArrayAttrib(array, 0);
    return;
  }
  if (trial.has("by_binding") || trial.has("by_list")) {
    glVertexAttribFormat(0, size, type, normalized, 4);
    glVertexAttribBinding(0, 1);
    trial.has("by_list")
        ? glBindVertexBuffers(1, 1, &name, &kFirstAttribute, &trial.elements.stride)
        : glBindVertexBuffer(1, name, kFirstAttribute, stride);
    glVertexBindingDivisor(1, divisor);
  } else {
    const gl::Bound bound(GL_ARRAY_BUFFER, *trial.buffer);
    glVertexAttribPointer(0, size, type, normalized, stride, gl::as_pointer(kFirstAttribute));
    glVertexAttribDivisor(0, divisor);
  }
  glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, name);
  glEnableVertexAttribArray(0);
}

void restart_at_index(Trial& trial) {
  trial.enable(GL_PRIMITIVE_RESTART);
  glPrimitiveRestartIndex(7);
}

template <bool Based>
void multi_draw_elements(Trial& /*trial*/) {
  const std::array<const void*, 2> starts{indices(), gl::as_pointer(kIndices + 101)};
  constexpr std::array<GLint, 2> kBases{0, kBaseVertex};
  Based ? glMultiDrawElementsBaseVertex(GL_POINTS, kCounts.data(), GL_UNSIGNED_BYTE, starts.data(),
                                        2, kBases.data())
        : glMultiDrawElements(GL_POINTS, kCounts.data(), GL_UNSIGNED_BYTE, starts.data(), 2);
}

#define INDEXED(draw, ...) \
  [](Trial& it) { draw(GL_POINTS, index_count(it), GL_UNSIGNED_BYTE, indices(), __VA_ARGS__); }

constexpr auto kVertexStates = std::to_array<State>({
    {"signed_shorts", "format", attribute<2, GL_SHORT, 4>, "GL4.2|ES3.0"},
    {"scaled_shorts", "format", attribute<3, GL_UNSIGNED_SHORT, 6>},
    {"packed", "format", attribute<4, GL_UNSIGNED_INT_2_10_10_10_REV, 8>},
    {"bgra", "format", attribute<GL_BGRA, GL_UNSIGNED_BYTE, 4>, "GL3.2"},
    {"odd_stride", "format", attribute<3, GL_UNSIGNED_BYTE, 5>},
    {"by_binding", "route", nullptr, "GL4.3|ES3.1"},
    {"by_list", "route", nullptr, "GL4.4"},
    {"by_name", "route", nullptr, "GL4.5"},
    {"per_instance", "divisor"},
    {"restart", "restart", restart_at_index, "GL3.1"},
    {"fixed_restart", "restart", [](Trial& it) { it.enable(GL_PRIMITIVE_RESTART_FIXED_INDEX); },
     "GL4.3|ES3.0"},
    command("instanced", "core", [](Trial&) { glDrawArraysInstanced(GL_POINTS, 5, 99, 2); }),
    command("base_instance", "GL4.2",
            [](Trial&) { glDrawArraysInstancedBaseInstance(GL_POINTS, 5, 99, 2, 9); }),
    command("multi", "GL1.4",
            [](Trial&) { glMultiDrawArrays(GL_POINTS, kFirsts.data(), kCounts.data(), 2); }),
    command("indexed", "core", INDEXED(glDrawElementsInstanced, 2)),
    command("indexed_base_instance", "GL4.2", INDEXED(glDrawElementsInstancedBaseInstance, 2, 9)),
    command("indexed_base_vertex", "GL3.2|ES3.2",
            INDEXED(glDrawElementsInstancedBaseVertex, 2, kBaseVertex)),
    command("indexed_both_bases", "GL4.2",
            INDEXED(glDrawElementsInstancedBaseVertexBaseInstance, 2, kBaseVertex, 9)),
    command("indexed_range", "GL3.2|ES3.2",
            [](Trial& it) {
              glDrawRangeElementsBaseVertex(GL_POINTS, 0, 255, index_count(it), GL_UNSIGNED_BYTE,
                                            indices(), kBaseVertex);
            }),
    command("indexed_multi", "GL1.4", multi_draw_elements<false>),
    command("indexed_multi_base_vertex", "GL3.2", multi_draw_elements<true>),
});

#undef INDEXED

void draw_vertices(Trial& trial) {
  Canvas canvas(trial, "ATTRIBUTE");
  trial.elements.format = 4;
  trial.apply_states();
  feed_attribute(trial, canvas.vertex_array());
  trial.issue([](Trial&) { glDrawArrays(GL_POINTS, 0, Canvas::kVertices); });
  canvas.collect();
}

// The buffer holds commands of the four words 1, 1, n and 0, with n below 65536. They draw vertex
// n, or index n if a fifth word follows, or they count one draw, or dispatch n groups.
constexpr std::size_t kFirstCommand = 64;
constexpr GLsizei kCommandCount = 8;
constexpr GLsizei kCommandStride = 32;
constexpr std::string_view kNeedsCounts = "GL4.6|ARB_indirect_parameters";

const void* commands() {
  return gl::as_pointer(kFirstCommand);
}

void bind_every_index(Trial& trial) {
  std::vector<GLushort> numbers(1 << 16);
  std::iota(numbers.rbegin(), numbers.rend(), 0);
  const auto bytes = std::as_bytes(std::span(numbers));
  glBindBuffer(GL_ELEMENT_ARRAY_BUFFER,
               trial.keep<gl::Buffer>(trial.context, bytes.size(), bytes.data()).name());
}

void multi_draw_indexed(Trial& trial) {
  bind_every_index(trial);
  glMultiDrawElementsIndirect(GL_POINTS, GL_UNSIGNED_SHORT, commands(), kCommandCount,
                              kCommandStride);
}

void draw_counted(Trial& trial) {
  trial.bind_buffer(GL_PARAMETER_BUFFER, trial.name());
  glMultiDrawArraysIndirectCount(GL_POINTS, commands(), 4, kCommandCount, 0);
}

void draw_indexed_counted(Trial& trial) {
  bind_every_index(trial);
  trial.bind_buffer(GL_PARAMETER_BUFFER, trial.name());
  glMultiDrawElementsIndirectCount(GL_POINTS, GL_UNSIGNED_SHORT, commands(), 4, kCommandCount,
                                   kCommandStride);
}

void dispatch_indirectly(Trial& trial) {
  Texels count(raw_format(4).layout(), {}, {0});
  const gl::Buffer counter(trial.context, 4, count.data());
  const gl::Program program(trial.context, {.shader = "twin_groups.comp"});
  const gl::Bound bound(GL_SHADER_STORAGE_BUFFER, counter, true);
  trial.bind_buffer(GL_DISPATCH_INDIRECT_BUFFER, trial.name());
  glDispatchComputeIndirect(kFirstCommand);
  glMemoryBarrier(GL_ALL_BARRIER_BITS);
  counter.read({count.data(), 4});
  trial.answers.emplace_back("the number of groups", static_cast<GLint64>(count.value(0)[0]));
}

constexpr auto kIndirectStates = std::to_array<State>({
    command("multi", "GL4.3",
            [](Trial&) { glMultiDrawArraysIndirect(GL_POINTS, commands(), kCommandCount, 0); }),
    command("indexed_multi", "GL4.3", multi_draw_indexed),
    command("counted", kNeedsCounts, draw_counted),
    command("indexed_counted", kNeedsCounts, draw_indexed_counted),
    command("dispatch", "GL4.3|ES3.1", dispatch_indirectly),
});

void issue_indirectly(Trial& trial) {
  Canvas canvas(trial, "NUMBER");
  trial.bind_buffer(GL_DRAW_INDIRECT_BUFFER, trial.name());
  trial.issue([](Trial&) { glDrawArraysIndirect(GL_POINTS, commands()); });
  if (!trial.has("dispatch")) {
    canvas.collect();
  }
}

}  // namespace

constexpr Family kVertices{kVertexStates, draw_vertices};
constexpr Family kIndirectCommands{kIndirectStates, issue_indirectly};

}  // namespace interop::twins
