#pragma once

#include "gl/program.h"
#include "gl/texture.h"

namespace interop::gl {

// A level of a 2D texture, bound to image unit 0 for a compute shader.
class ImageUnit {
 public:
  // Skips the case without compute shaders.
  ImageUnit(const Texture& texture, unsigned level, GLenum access);

  // The shader with IMAGE and IMAGE_FORMAT defined for this texture.
  [[nodiscard]] ProgramSpec program(std::string_view shader) const;

 private:
  const Texture& texture_;
};

// Runs the current compute shader, of 8x8 groups, and makes its writes visible to everything.
void dispatch_over(Extent extent);

}  // namespace interop::gl
