#include "gl/rare_writers.h"

#include "base/errors.h"
#include "base/on_exit.h"
#include "gl/framebuffer.h"
#include "gl/patches.h"
#include "gl/program.h"

namespace interop::gl {
namespace {

constexpr GLint kInitialLastLevel = 1000;

Texels first_texel(const Patch& patch) {
  return patch.texels.cropped({}, {});
}

void set_unpack_state(GLint row_length, GLint skipped_pixels, GLint skipped_rows) {
  glPixelStorei(GL_UNPACK_ROW_LENGTH, row_length);
  glPixelStorei(GL_UNPACK_SKIP_PIXELS, skipped_pixels);
  glPixelStorei(GL_UNPACK_SKIP_ROWS, skipped_rows);
}

}  // namespace

void upload_strided(Texture& texture, const Patch& patch) {
  const TexelLayout& layout = texture.spec().format->gl.transfer;
  const Extent extent = patch.texels.extent();
  Texels larger(layout, {extent.width + 5, extent.height + 3});
  larger.paste(patch.texels.converted(layout), {2, 3});
  set_unpack_state(static_cast<GLint>(larger.extent().width), 2, 3);
  const OnExit restore([] { set_unpack_state(0, 0, 0); });
  texture.bind();
  sub_image(texture, patch.part.level, {patch.offset, extent}, larger.data());
}

void upload_converted(Texture& texture, const Patch& patch) {
  const Texels floats = patch.texels.for_shader();
  const auto [level, x, y, z, width, height, depth] = box_of(texture, patch);
  texture.bind();
  if (is_flat(texture)) {
    glTexSubImage2D(face_target(texture, z), level, x, y, width, height, GL_RGBA, GL_FLOAT,
                    floats.data());
  } else {
    glTexSubImage3D(texture.target(), level, x, y, z, width, height, depth, GL_RGBA, GL_FLOAT,
                    floats.data());
  }
  texture.context().check_errors("glTexSubImage from floats");
}

void upload_named(Texture& texture, const Patch& patch) {
  const GlFormat& gl = texture.spec().format->gl;
  const Texels texels = patch.texels.converted(gl.transfer);
  const auto [level, x, y, z, width, height, depth] = box_of(texture, patch);
  if (texture.spec().shape == Shape::d2) {
    glTextureSubImage2D(texture.name(), level, x, y, width, height, gl.format, gl.type,
                        texels.data());
  } else {
    glTextureSubImage3D(texture.name(), level, x, y, z, width, height, depth, gl.format, gl.type,
                        texels.data());
  }
  texture.context().check_errors("glTextureSubImage");
}

void clear_texture(Texture& texture, const Patch& patch) {
  const GlFormat& gl = texture.spec().format->gl;
  const Texels value = first_texel(patch).converted(gl.transfer);
  const auto [level, x, y, z, width, height, depth] = box_of(texture, patch);
  if (patch.texels.extent() == texture.spec().stored_extent(patch.part)) {
    glClearTexImage(texture.name(), level, gl.format, gl.type, value.data());
  } else {
    glClearTexSubImage(texture.name(), level, x, y, z, width, height,
                       depth / static_cast<GLsizei>(texture.spec().samples), gl.format, gl.type,
                       value.data());
  }
  texture.context().check_errors("glClearTexImage");
}

void clear_by_state(Texture& texture, const Patch& patch) {
  const Value value = patch.texels.value(0);
  const auto component = [&](std::size_t index) { return static_cast<GLfloat>(value.at(index)); };
  const Framebuffer framebuffer(texture, patch.part.level, patch.offset.z);
  const DrawState state(texture, patch);
  if (patch.part.aspect == Aspect::color) {
    glClearColor(component(0), component(1), component(2), component(3));
  } else if (patch.part.aspect == Aspect::stencil) {
    glClearStencil(static_cast<GLint>(value[0]));
  } else {
    texture.context().desktop() ? glClearDepth(value[0]) : glClearDepthf(component(0));
  }
  glClear(buffer_bit(patch.part.aspect));
  texture.context().check_errors("glClear");
}

void clear_named(Texture& texture, const Patch& patch) {
  const Texels value = first_texel(patch).for_shader();
  const Framebuffer framebuffer(texture, patch.part.level, patch.offset.z);
  const DrawState state(texture, patch);
  glBindFramebuffer(GL_FRAMEBUFFER, 0);  // a driver must not fall back on the binding
  const Aspect aspect = patch.part.aspect;
  if (value.layout().kind() == ShaderKind::floating) {
    glClearNamedFramebufferfv(framebuffer.name(), aspect == Aspect::color ? GL_COLOR : GL_DEPTH, 0,
                              reinterpret_cast<const GLfloat*>(value.data()));
  } else if (aspect == Aspect::stencil || value.layout().kind() == ShaderKind::signed_integer) {
    glClearNamedFramebufferiv(framebuffer.name(), aspect == Aspect::color ? GL_COLOR : GL_STENCIL,
                              0, reinterpret_cast<const GLint*>(value.data()));
  } else {
    glClearNamedFramebufferuiv(framebuffer.name(), GL_COLOR, 0,
                               reinterpret_cast<const GLuint*>(value.data()));
  }
  texture.context().check_errors("glClearNamedFramebuffer");
}

void clear_layered(Texture& texture, const Patch& patch) {
  const Framebuffer framebuffer(texture, patch.part.level);
  glFramebufferTexture(GL_FRAMEBUFFER, attachment_point(texture), texture.name(),
                       static_cast<GLint>(patch.part.level));
  const DrawState state(texture, patch);
  clear_attachment(texture, patch.part.aspect, first_texel(patch).for_shader());
  texture.context().check_errors("clearing a layered attachment");
}

void resolve_renderbuffer(Texture& texture, const Patch& patch) {
  Context& context = texture.context();
  const Extent whole = texture.spec().level_extent(patch.part.level);
  const Framebuffer to(texture, patch.part.level, patch.offset.z);
  const RenderbufferName samples;
  glBindRenderbuffer(GL_RENDERBUFFER, samples.name());
  glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, texture.spec().format->gl.internal_format,
                                   static_cast<GLsizei>(whole.width),
                                   static_cast<GLsizei>(whole.height));
  require(context.take_error() == GL_NO_ERROR, "{} lacks GL_{} with 4 samples",
          name_of(context.api()), texture.spec().format->gl.name);
  const FramebufferName from;
  glBindFramebuffer(GL_FRAMEBUFFER, from.name());
  glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, samples.name());
  const Program program(context, {.shader = "draw.frag"});
  program.set("offset", patch.offset.x, patch.offset.y);
  const Texture values = values_texture(context, patch.texels);
  const DrawState state(texture, patch);
  draw_cover();
  const Box box = box_of(texture, patch);
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, to.name());
  glBlitFramebuffer(box.x, box.y, box.x + box.width, box.y + box.height, box.x, box.y,
                    box.x + box.width, box.y + box.height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
  context.check_errors("resolving a renderbuffer");
}

void invert_stencil(Texture& texture, const Patch& patch) {
  const Framebuffer framebuffer(texture, patch.part.level, patch.offset.z);
  const Program program(texture.context(),
                        {.shader = "stencil.frag", .kind = ShaderKind::unsigned_integer});
  program.set("offset", patch.offset.x, patch.offset.y);
  program.set("stencil_bit", 0);
  const Texture unread = values_texture(texture.context(), patch.texels);
  const DrawState state(texture, patch);
  const Enabled test(GL_STENCIL_TEST);
  glStencilFunc(GL_ALWAYS, 0, 0xFF);
  glStencilOp(GL_KEEP, GL_KEEP, GL_INVERT);
  draw_cover();
  texture.context().check_errors("drawing with a stencil operation");
}

void upload_depth_stencil(Texture& texture, const Patch& depth, const Patch& stencil) {
  // OpenGL 4.6, tables 8.8 and 8.9.
  const bool floating = texture.spec().format->gl.type != GL_UNSIGNED_INT_24_8;
  const Channel& channel = depth.texels.layout().channels.front();
  std::vector<std::uint32_t> words;
  for (std::size_t i = 0; i < depth.texels.count(); ++i) {
    const std::uint32_t code = load_code(channel, depth.texels.data(i));
    const auto index = std::to_integer<std::uint32_t>(*stencil.texels.data(i));
    words.push_back(floating ? code : code << 8 | index);
    if (floating) {
      words.push_back(index);
    }
  }
  texture.bind();
  sub_image(texture, depth.part.level, {depth.offset, depth.texels.extent()}, words.data());
}

void clear_depth_stencil(Texture& texture, const Patch& depth, const Patch& stencil) {
  const Framebuffer framebuffer(texture, depth.part.level, depth.offset.z);
  const DrawState state(texture, depth);
  glClearBufferfi(GL_DEPTH_STENCIL, 0, static_cast<GLfloat>(depth.texels.value(0)[0]),
                  static_cast<GLint>(stencil.texels.value(0)[0]));
  texture.context().check_errors("glClearBufferfi");
}

void invalidate_texture(Texture& texture, Part part, const Region& region) {
  const auto [level, x, y, z, width, height, depth] = box_of(part.level, region);
  if (region.extent == texture.spec().level_extent(part.level)) {
    glInvalidateTexImage(texture.name(), level);
  } else {
    glInvalidateTexSubImage(texture.name(), level, x, y, z, width, height, depth);
  }
  texture.context().check_errors("glInvalidateTexImage");
}

void invalidate_attachment(Texture& texture, Part part, const Region& region) {
  const Framebuffer framebuffer(texture, part.level, region.offset.z);
  const std::array<GLenum, 3> points{attachment_point(texture), GL_DEPTH_ATTACHMENT,
                                     GL_STENCIL_ATTACHMENT};
  const GLenum point = points.at(static_cast<std::size_t>(part.aspect));
  const Extent whole = texture.spec().level_extent(part.level);
  const Box box = box_of(part.level, region);
  if (region.extent == Extent{whole.width, whole.height}) {
    glInvalidateFramebuffer(GL_FRAMEBUFFER, 1, &point);
  } else {
    glInvalidateSubFramebuffer(GL_FRAMEBUFFER, 1, &point, box.x, box.y, box.width, box.height);
  }
  texture.context().check_errors("glInvalidateFramebuffer");
}

void generate_next_level(Texture& texture, unsigned base, bool named) {
  const auto set_range = [&](GLint first, GLint last) {
    glTexParameteri(texture.target(), GL_TEXTURE_BASE_LEVEL, first);
    glTexParameteri(texture.target(), GL_TEXTURE_MAX_LEVEL, last);
  };
  const Enabled srgb(GL_FRAMEBUFFER_SRGB, texture.context().desktop());
  texture.bind();
  set_range(static_cast<GLint>(base), static_cast<GLint>(base) + 1);
  named ? glGenerateTextureMipmap(texture.name()) : glGenerateMipmap(texture.target());
  set_range(0, kInitialLastLevel);
  texture.context().check_errors("glGenerateMipmap");
}

}  // namespace interop::gl
