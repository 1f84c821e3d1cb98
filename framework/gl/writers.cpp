#include "gl/writers.h"

#include "format/own_formats.h"
#include "gl/framebuffer.h"
#include "gl/image_unit.h"
#include "gl/patches.h"
#include "gl/program.h"

namespace interop::gl {
namespace {

// An ordinary 2D texture of the same format that holds the patch.
Texture staging_texture(const Texture& like, const Patch& patch) {
  Texture source(like.context(),
                 {.format = like.spec().format, .extent = region_of(like.spec(), patch).extent});
  plain_writer(source.spec()).write(source, {patch.texels, {.aspect = patch.part.aspect}});
  return source;
}

void upload_blocks(Texture& texture, const Patch& patch) {
  const GLenum format = texture.spec().format->gl.internal_format;
  const auto [level, x, y, z, width, height, depth] = box_of(texture, patch);
  const auto size = static_cast<GLsizei>(patch.texels.bytes().size());
  if (texture.spec().shape == Shape::d2 || texture.spec().shape == Shape::cube) {
    for (unsigned face = 0; face < patch.texels.extent().depth; ++face) {
      glCompressedTexSubImage2D(texture.spec().shape == Shape::d2
                                    ? GL_TEXTURE_2D
                                    : GL_TEXTURE_CUBE_MAP_POSITIVE_X + z + face,
                                level, x, y, width, height, format, size / depth,
                                patch.texels.data(patch.texels.index_of({0, 0, face})));
    }
  } else {
    glCompressedTexSubImage3D(texture.target(), level, x, y, z, width, height, depth, format, size,
                              patch.texels.data());
  }
  texture.context().check_errors("glCompressedTexSubImage");
}

// A shader cannot write stencil, so each bit is set by a draw that discards where it is clear.
void draw_stencil(const Program& program) {
  const Enabled test(GL_STENCIL_TEST);
  glStencilOp(GL_KEEP, GL_KEEP, GL_REPLACE);
  glStencilFunc(GL_ALWAYS, 0, 0xFF);
  program.set("stencil_bit", 0);
  draw_cover();
  glStencilFunc(GL_ALWAYS, 0xFF, 0xFF);
  for (unsigned bit = 1; bit <= 0x80; bit <<= 1) {
    glStencilMask(bit);
    program.set("stencil_bit", bit);
    draw_cover();
  }
  glStencilMask(~0U);
}

}  // namespace

Texture values_texture(Context& context, const Texels& texels, unsigned slice) {
  const Extent extent{texels.extent().width, texels.extent().height, 1};
  const Texels values = texels.cropped({0, 0, slice}, extent).for_shader();
  Texture texture(context, {.format = &raw_format(16), .extent = extent});
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, static_cast<GLsizei>(extent.width),
                  static_cast<GLsizei>(extent.height), GL_RGBA_INTEGER, GL_UNSIGNED_INT,
                  values.data());
  texture.bind_for_sampling();
  return texture;
}

void upload(Texture& texture, const Patch& patch) {
  texture.bind();
  if (texture.spec().format->compression) {
    upload_blocks(texture, patch);
    return;
  }
  const GlFormat& gl = texture.spec().format->gl;
  const auto converted = patch.texels.layout() == gl.transfer
                             ? std::nullopt
                             : std::optional(patch.texels.converted(gl.transfer));
  const Texels& texels = converted ? *converted : patch.texels;
  sub_image(texture, patch.part.level, {patch.offset, texels.extent()}, texels.data());
}

void clear(Texture& texture, const Patch& patch) {
  const Texels value = patch.texels.cropped({}, {}).for_shader();
  const DrawState state(texture, patch);
  for (unsigned layer = 0; layer < patch.texels.extent().depth / texture.spec().samples; ++layer) {
    const Framebuffer framebuffer(texture, patch.part.level, patch.offset.z + layer);
    clear_attachment(texture, patch.part.aspect, value);
  }
  texture.context().check_errors("glClearBuffer");
}

void draw(Texture& texture, const Patch& patch) {
  draw_with_depth_test(texture, patch, GL_ALWAYS);
}

void draw_with_depth_test(Texture& texture, const Patch& patch, GLenum function) {
  Context& context = texture.context();
  const unsigned samples = texture.spec().samples;
  constexpr std::array kShaders{"draw.frag", "depth.frag", "stencil.frag"};
  const Program program(context,
                        {.shader = kShaders.at(static_cast<std::size_t>(patch.part.aspect)),
                         .kind = patch.texels.layout().kind(),
                         .defines = slot_define(texture)});
  const Enabled writes_depth(GL_DEPTH_TEST, patch.part.aspect == Aspect::depth);
  glDepthFunc(function);
  program.set("offset", patch.offset.x, patch.offset.y);
  const DrawState state(texture, patch);
  const Enabled one_sample(GL_SAMPLE_MASK, samples > 1);
  for (unsigned slice = 0; slice < patch.texels.extent().depth; ++slice) {
    const Framebuffer framebuffer(texture, patch.part.level, patch.offset.z + slice / samples);
    const Texture values = values_texture(context, patch.texels, slice);
    if (samples > 1) {
      glSampleMaski(0, 1U << (slice % samples));
    }
    if (patch.part.aspect == Aspect::stencil) {
      draw_stencil(program);
    } else {
      draw_cover();
    }
  }
  context.check_errors("drawing into the texture");
}

void blit(Texture& texture, const Patch& patch) {
  const Texture source = staging_texture(texture, patch);
  const Framebuffer from(source);
  const Framebuffer to(texture, patch.part.level, patch.offset.z);
  const DrawState state(texture, patch);
  const Box box = box_of(texture, patch);
  glBindFramebuffer(GL_READ_FRAMEBUFFER, from.name());
  glBlitFramebuffer(0, 0, box.width, box.height, box.x, box.y, box.x + box.width,
                    box.y + box.height, buffer_bit(patch.part.aspect), GL_NEAREST);
  texture.context().check_errors("glBlitFramebuffer");
}

void copy(Texture& texture, const Patch& patch) {
  texture.context().require(kNeedsCopyImage, "glCopyImageSubData");
  const Texture source = staging_texture(texture, patch);
  // The command wants complete textures, which an integer one with the default filters is not.
  source.bind_for_sampling();
  texture.bind_for_sampling();
  const Box box = box_of(texture, patch);
  glCopyImageSubData(source.name(), source.target(), 0, 0, 0, 0, texture.name(), texture.target(),
                     box.level, box.x, box.y, box.z, box.width, box.height, 1);
  texture.context().check_errors("glCopyImageSubData");
}

void store(Texture& texture, const Patch& patch) {
  const ImageUnit unit(texture, patch.part.level, GL_WRITE_ONLY);
  const Program program(texture.context(), unit.program("store.comp"));
  program.set("offset", patch.offset.x, patch.offset.y);
  const Texture values = values_texture(texture.context(), patch.texels);
  dispatch_over(patch.texels.extent());
  texture.context().check_errors("storing to the image");
}

}  // namespace interop::gl
