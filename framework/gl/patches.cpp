#include "gl/patches.h"

#include <fmt/format.h>

namespace interop::gl {
namespace {

// Without a scissor, a driver may take its fast path for clears.
bool covers_level(const Texture& texture, const Box& box) {
  const Extent whole = texture.spec().level_extent(box.level);
  return box.width == static_cast<GLsizei>(whole.width) &&
         box.height == static_cast<GLsizei>(whole.height);
}

}  // namespace

Box box_of(unsigned level, const Region& region) {
  const auto number = [](unsigned value) { return static_cast<GLint>(value); };
  const auto [offset, extent] = region;
  return {number(level),        number(offset.x),      number(offset.y),    number(offset.z),
          number(extent.width), number(extent.height), number(extent.depth)};
}

DrawState::DrawState(const Texture& texture, const Box& box)
    : srgb_(GL_FRAMEBUFFER_SRGB, texture.context().desktop()),
      scissor_(GL_SCISSOR_TEST, !covers_level(texture, box)) {
  glScissor(box.x, box.y, box.width, box.height);
}

GLenum face_target(const Texture& texture, GLint face) {
  return texture.spec().shape == Shape::cube ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + face
                                             : texture.target();
}

bool is_flat(const Texture& texture) {
  return texture.spec().shape == Shape::d2 || texture.spec().shape == Shape::cube;
}

GLbitfield buffer_bit(Aspect aspect) {
  constexpr std::array<GLbitfield, 3> kBits{GL_COLOR_BUFFER_BIT, GL_DEPTH_BUFFER_BIT,
                                            GL_STENCIL_BUFFER_BIT};
  return kBits.at(static_cast<std::size_t>(aspect));
}

std::string slot_define(const Texture& texture) {
  return texture.habits.slot == 0 ? "" : fmt::format("#define SLOT {}", texture.habits.slot);
}

void sub_image(const Texture& texture, unsigned level, const Region& region, const void* pixels) {
  const GlFormat& gl = texture.spec().format->gl;
  const auto [mip, x, y, z, width, height, depth] = box_of(level, region);
  const GLenum target = texture.target();
  if (texture.spec().shape == Shape::d1) {
    glTexSubImage1D(target, mip, x, width, gl.format, gl.type, pixels);
  } else if (texture.spec().shape == Shape::d1_array) {  // which has its layers along y
    glTexSubImage2D(target, mip, x, z, width, depth, gl.format, gl.type, pixels);
  } else if (is_flat(texture)) {
    const std::size_t face_size = std::size_t{gl.transfer.bytes} * width * height;
    for (GLint face = 0; face < depth; ++face) {
      glTexSubImage2D(face_target(texture, z + face), mip, x, y, width, height, gl.format, gl.type,
                      as_pointer(reinterpret_cast<std::uintptr_t>(pixels) + face * face_size));
    }
  } else {
    glTexSubImage3D(target, mip, x, y, z, width, height, depth, gl.format, gl.type, pixels);
  }
  texture.context().check_errors("glTexSubImage");
}

void clear_attachment(const Texture& texture, Aspect aspect, const Texels& value) {
  constexpr std::array<GLenum, 3> kBuffers{GL_COLOR, GL_DEPTH, GL_STENCIL};
  const GLenum buffer = kBuffers.at(static_cast<std::size_t>(aspect));
  const auto slot = static_cast<GLint>(aspect == Aspect::color ? texture.habits.slot : 0);
  if (value.layout().kind() == ShaderKind::floating) {
    glClearBufferfv(buffer, slot, reinterpret_cast<const GLfloat*>(value.data()));
  } else if (value.layout().kind() == ShaderKind::signed_integer || aspect == Aspect::stencil) {
    glClearBufferiv(buffer, slot, reinterpret_cast<const GLint*>(value.data()));
  } else {
    glClearBufferuiv(buffer, slot, reinterpret_cast<const GLuint*>(value.data()));
  }
}

}  // namespace interop::gl
