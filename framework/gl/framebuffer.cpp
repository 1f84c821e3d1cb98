#include "gl/framebuffer.h"

#include "base/errors.h"

namespace interop::gl {
namespace {

GLenum attach(const Texture& texture, unsigned level, unsigned layer) {
  const GLenum point = attachment_point(texture);
  const auto gl_level = static_cast<GLint>(level);
  switch (texture.spec().shape) {
    case Shape::d1:
      glFramebufferTexture1D(GL_FRAMEBUFFER, point, texture.target(), texture.name(), gl_level);
      break;
    case Shape::d2:
      texture.is_renderbuffer()
          ? glFramebufferRenderbuffer(GL_FRAMEBUFFER, point, texture.target(), texture.name())
          : glFramebufferTexture2D(GL_FRAMEBUFFER, point, texture.target(), texture.name(),
                                   gl_level);
      break;
    case Shape::cube:
      glFramebufferTexture2D(GL_FRAMEBUFFER, point, GL_TEXTURE_CUBE_MAP_POSITIVE_X + layer,
                             texture.name(), gl_level);
      break;
    default:
      glFramebufferTextureLayer(GL_FRAMEBUFFER, point, texture.name(), gl_level,
                                static_cast<GLint>(layer));
  }
  texture.context().check_errors("attaching the texture to a framebuffer");
  return glCheckFramebufferStatus(GL_FRAMEBUFFER);
}

GLenum bind_and_attach(const FramebufferName& framebuffer, const Texture& texture, unsigned level,
                       unsigned layer) {
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer.name());
  if (!texture.spec().format->has(Aspect::color)) {
    const GLenum none = GL_NONE;
    glDrawBuffers(1, &none);
    glReadBuffer(GL_NONE);
  } else if (texture.habits.slot != 0) {
    std::vector<GLenum> buffers(texture.habits.slot, GL_NONE);
    buffers.push_back(attachment_point(texture));
    glDrawBuffers(static_cast<GLsizei>(buffers.size()), buffers.data());
    glReadBuffer(buffers.back());
  }
  return attach(texture, level, layer);
}

struct ReadFormat {
  GLenum format;
  GLenum type;
  TexelLayout layout;
};

// OpenGL ES 3.2 section 16.1.2, EXT_texture_norm16 and EXT_render_snorm.
ReadFormat read_format_for(const TexelLayout& stored) {
  if (stored.kind() != ShaderKind::floating) {
    const GLenum type = stored.kind() == ShaderKind::signed_integer ? GL_INT : GL_UNSIGNED_INT;
    return {GL_RGBA_INTEGER, type, shader_layout(stored.kind())};
  }
  const Channel& red = *stored.find(0);
  // Before 4.2, desktop GL clamps what it returns as signed bytes, and converts them otherwise.
  if (!red.normalized() || (red.numeric == Numeric::snorm && epoxy_is_desktop_gl())) {
    return {GL_RGBA, GL_FLOAT, shader_layout(ShaderKind::floating)};
  }
  if (red.bits == 10) {
    return {GL_RGBA,
            GL_UNSIGNED_INT_2_10_10_10_REV,
            {4, {{0, 0, 10}, {1, 10, 10}, {2, 20, 10}, {3, 30, 2}}}};
  }
  const bool is_signed = red.numeric == Numeric::snorm;
  if (red.bits == 16) {
    return {GL_RGBA, static_cast<GLenum>(is_signed ? GL_SHORT : GL_UNSIGNED_SHORT),
            uniform_layout(4, 16, red.numeric)};
  }
  return {GL_RGBA, static_cast<GLenum>(is_signed ? GL_BYTE : GL_UNSIGNED_BYTE),
          uniform_layout(4, 8, red.numeric)};
}

}  // namespace

GLenum attachment_point(const Texture& texture) {
  const Format& format = *texture.spec().format;
  if (format.has(Aspect::color)) {
    return GL_COLOR_ATTACHMENT0 + texture.habits.slot;
  }
  if (format.has(Aspect::depth)) {
    return format.has(Aspect::stencil) ? GL_DEPTH_STENCIL_ATTACHMENT : GL_DEPTH_ATTACHMENT;
  }
  return GL_STENCIL_ATTACHMENT;
}

Framebuffer::Framebuffer(const Texture& texture, unsigned level, unsigned layer) {
  const ImageSpec& spec = texture.spec();
  const Extent extent = spec.level_extent(level);
  glViewport(0, 0, static_cast<GLsizei>(extent.width), static_cast<GLsizei>(extent.height));
  KeptBindings* kept = texture.habits.kept;
  const std::array key{level, layer, texture.habits.slot};
  if (kept != nullptr && kept->framebuffers.contains(key)) {
    name_ = kept->framebuffers.at(key).name();
    glBindFramebuffer(GL_FRAMEBUFFER, name_);
    return;
  }
  own_ = FramebufferName();
  name_ = own_.name();
  const GLenum status = bind_and_attach(own_, texture, level, layer);
  if (status != GL_FRAMEBUFFER_COMPLETE && spec.tiling == Tiling::modifier) {
    // EGL's list of modifiers promises only sampling.
    throw Declined(
        say("{} cannot render to {}", name_of(texture.context().api()), spec.format->name));
  }
  if (status != GL_FRAMEBUFFER_COMPLETE) {
    // GL has no other way to say that it renders only to tiled memory.
    const bool declined = status == GL_FRAMEBUFFER_UNSUPPORTED && spec.tiling == Tiling::linear;
    require(!declined && texture.imported() &&
                bind_and_attach(FramebufferName(), Texture(texture.context(), spec), level,
                                layer) == GL_FRAMEBUFFER_COMPLETE,
            "{} cannot render to {}", name_of(texture.context().api()), spec.format->name);
    throw Failure(
        say("a framebuffer with the imported texture is incomplete ({:#x}), "
            "though one with an ordinary GL_{} texture is complete",
            status, spec.format->gl.name));
  }
  if (kept != nullptr) {
    kept->framebuffers.emplace(key, std::move(own_));
  }
}

void Framebuffer::add(const Texture& texture) const {
  glBindFramebuffer(GL_FRAMEBUFFER, name());
  const GLenum status = attach(texture, 0, 0);
  require(status != GL_FRAMEBUFFER_UNSUPPORTED, "{} cannot render to colour with GL_{}",
          name_of(texture.context().api()), texture.spec().format->gl.name);
  check(status == GL_FRAMEBUFFER_COMPLETE, "a framebuffer with GL_{} is incomplete ({:#x})",
        texture.spec().format->gl.name, status);
}

Texels read_color(const TexelLayout& stored, Extent extent) {
  const ReadFormat read = read_format_for(stored);
  Texels texels(read.layout, {extent.width, extent.height, 1});
  glReadPixels(0, 0, static_cast<GLsizei>(extent.width), static_cast<GLsizei>(extent.height),
               read.format, read.type, texels.data());
  return texels;
}

}  // namespace interop::gl
