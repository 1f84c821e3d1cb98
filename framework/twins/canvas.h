#pragma once

#include "gl/framebuffer.h"
#include "gl/program.h"
#include "twins/trial.h"

namespace interop::twins {

// Where shaders/gl/twin_points.vert shows what each vertex has read: a column for each vertex, and
// a row for each instance. It has a vertex array of its own.
class Canvas {
 public:
  static constexpr GLsizei kVertices = 256;

  Canvas(Trial& trial, const char* source);

  [[nodiscard]] GLuint vertex_array() const { return vertex_array_; }
  // Makes the picture the trial's result.
  void collect();

 private:
  Trial& trial_;
  gl::Texture texture_;
  gl::Framebuffer framebuffer_;
  gl::Program program_;
  GLuint vertex_array_;
};

}  // namespace interop::twins
