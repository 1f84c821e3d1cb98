#pragma once

#include <string>
#include <string_view>

#include "format/texel_layout.h"
#include "gl/context.h"

namespace interop::gl {

// Files of shaders/gl/. Each is compiled after a version line, `defines` and kind.glsl.
struct ProgramSpec {
  std::string_view shader;  // a fragment or a compute shader, by its ending
  std::string_view vertex = "cover.vert";
  ShaderKind kind = ShaderKind::floating;
  std::string defines{};
  const char* captured = nullptr;  // the output that transform feedback records
};

// A program in use. It is built on first use, and the context keeps it.
class Program {
 public:
  Program(Context& context, const ProgramSpec& spec);

  [[nodiscard]] GLuint name() const { return name_; }
  [[nodiscard]] GLint location(const char* uniform) const {
    return glGetUniformLocation(name_, uniform);
  }
  void set(const char* uniform, unsigned value) const {
    glUniform1i(location(uniform), static_cast<GLint>(value));
  }
  void set(const char* uniform, unsigned x, unsigned y) const {
    glUniform2i(location(uniform), static_cast<GLint>(x), static_cast<GLint>(y));
  }

 private:
  GLuint name_;
};

// "isampler2D" for a signed kind and "sampler2D".
std::string typed(ShaderKind kind, std::string_view type);
// The line that enables an extension in a shader, if the context has it.
std::string extension_line(const Context& context, std::string_view extension);

// Draws the one triangle of cover.vert.
inline void draw_cover() {
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

}  // namespace interop::gl
