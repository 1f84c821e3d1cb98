#include "twins/canvas.h"

#include <fmt/format.h>

#include <algorithm>

#include "format/own_formats.h"

namespace interop::twins {

Canvas::Canvas(Trial& trial, const char* source)
    : trial_(trial),
      texture_(trial.context, {.format = &raw_format(16), .extent = {kVertices, 2}}),
      framebuffer_(texture_),
      program_(trial.context, {.shader = "twin_points.frag",
                               .vertex = "twin_points.vert",
                               .defines = fmt::format("#define FROM_{}", source),
                               .captured = "bits"}),
      vertex_array_(trial.keep<gl::VertexArrayName>().name()) {
  constexpr std::array<GLuint, 4> kZero{};
  glClearBufferuiv(GL_COLOR, 0, kZero.data());
  trial.undo([usual = gl::get_integer(GL_VERTEX_ARRAY_BINDING)] { glBindVertexArray(usual); });
  glBindVertexArray(vertex_array_);
}

void Canvas::collect() {
  trial_.result = gl::read_color(raw_format(16).layout(), texture_.spec().extent)
                      .reinterpreted(shader_layout(ShaderKind::floating));
  trial_.came_to_nothing = std::ranges::all_of(trial_.result->bytes(),
                                               [](std::byte each) { return each == std::byte{}; });
  // Less than the step of a 16-bit attribute, which one path may convert and another fetch.
  trial_.slack = 1.0 / (1 << 18);
}

}  // namespace interop::twins
