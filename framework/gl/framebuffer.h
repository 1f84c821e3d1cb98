#pragma once

#include "gl/texture.h"

namespace interop::gl {

// A framebuffer around one layer of one level, bound for drawing and reading while it lives.
class Framebuffer {
 public:
  // Skips the case if the driver cannot render to the format at all, and fails it if the driver
  // can, but not to the imported texture.
  explicit Framebuffer(const Texture& texture, unsigned level = 0, unsigned layer = 0);

  // Adds a depth or stencil texture to a colour target.
  void add(const Texture& texture) const;
  [[nodiscard]] GLuint name() const { return name_; }

 private:
  FramebufferName own_{0};  // unless the texture keeps one
  GLuint name_ = 0;
};

GLenum attachment_point(const Texture& texture);

// The colour buffer that is bound for reading, through a format and type that GLES guarantees.
Texels read_color(const TexelLayout& stored, Extent extent);

}  // namespace interop::gl
