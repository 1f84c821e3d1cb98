#include "gl/copies.h"

#include "gl/framebuffer.h"
#include "gl/patches.h"
#include "gl/readers.h"

namespace interop::gl {
namespace {

Box source_box(const Transfer& transfer) {
  return box_of(transfer.from.part.level, {transfer.from.offset, transfer.source_extent()});
}

Box target_box(const Transfer& transfer) {
  return box_of(transfer.to.part.level, {transfer.to.offset, transfer.extent});
}

Framebuffer framebuffer_at(const Texture& texture, const Place& place) {
  return Framebuffer(texture, place.part.level, place.offset.z);
}

// `blit` gets the two framebuffers, and then the arguments of glBlitFramebuffer.
template <typename Blit>
void blit_with(Texture& to, Texture& from, const Transfer& transfer, Blit blit) {
  const Framebuffer source = framebuffer_at(from, transfer.from);
  const Framebuffer target = framebuffer_at(to, transfer.to);
  const Box a = source_box(transfer);
  const Box b = target_box(transfer);
  const Enabled srgb(GL_FRAMEBUFFER_SRGB, to.context().desktop());
  blit(source.name(), target.name(), a.x, a.y, a.x + a.width, a.y + a.height, b.x,
       transfer.flip ? b.y + b.height : b.y, b.x + b.width, transfer.flip ? b.y : b.y + b.height,
       buffer_bit(transfer.to.part.aspect), GL_NEAREST);
  to.context().check_errors("glBlitFramebuffer");
}

}  // namespace

void blit_between(Texture& to, Texture& from, const Transfer& transfer) {
  blit_with(to, from, transfer, [](GLuint source, GLuint /*target*/, auto... rest) {
    glBindFramebuffer(GL_READ_FRAMEBUFFER, source);
    glBlitFramebuffer(rest...);
  });
}

void blit_named(Texture& to, Texture& from, const Transfer& transfer) {
  blit_with(to, from, transfer, [](auto... all) {
    glBindFramebuffer(GL_FRAMEBUFFER, 0);  // a driver must not fall back on the binding
    glBlitNamedFramebuffer(all...);
  });
}

void copy_between(Texture& to, Texture& from, const Transfer& transfer) {
  // The command wants complete textures, which an integer one with the default filters is not.
  from.bind_for_sampling();
  to.bind_for_sampling();
  const Box a = source_box(transfer);
  const Box b = target_box(transfer);
  glCopyImageSubData(from.name(), from.target(), a.level, a.x, a.y, a.z, to.name(), to.target(),
                     b.level, b.x, b.y, b.z, b.width, b.height, 1);
  to.context().check_errors("glCopyImageSubData");
}

void copy_from_framebuffer(Texture& to, Texture& from, const Transfer& transfer) {
  const Framebuffer source = framebuffer_at(from, transfer.from);
  const Box a = source_box(transfer);
  const Box b = target_box(transfer);
  to.bind();
  if (is_flat(to)) {
    glCopyTexSubImage2D(face_target(to, b.z), b.level, b.x, b.y, a.x, a.y, b.width, b.height);
  } else {
    glCopyTexSubImage3D(to.target(), b.level, b.x, b.y, b.z, a.x, a.y, b.width, b.height);
  }
  to.context().check_errors("glCopyTexSubImage");
}

void copy_from_framebuffer_named(Texture& to, Texture& from, const Transfer& transfer) {
  const Framebuffer source = framebuffer_at(from, transfer.from);
  const Box a = source_box(transfer);
  const Box b = target_box(transfer);
  if (to.spec().shape == Shape::d2) {
    glCopyTextureSubImage2D(to.name(), b.level, b.x, b.y, a.x, a.y, b.width, b.height);
  } else {
    glCopyTextureSubImage3D(to.name(), b.level, b.x, b.y, b.z, a.x, a.y, b.width, b.height);
  }
  to.context().check_errors("glCopyTextureSubImage");
}

void draw_sampled(Texture& to, Texture& from, const Transfer& transfer) {
  const ShaderKind kind = to.spec().format->layout().kind();
  const Framebuffer target = framebuffer_at(to, transfer.to);
  const Program program(to.context(), {.shader = "sample.frag",
                                       .kind = kind,
                                       .defines = "#define SAMPLER " + typed(kind, "sampler2D")});
  const Box a = source_box(transfer);
  const Box b = target_box(transfer);
  const Extent whole = from.spec().level_extent(transfer.from.part.level);
  glUniform2i(program.location("shift"), a.x - b.x, a.y - b.y);
  program.set("size", whole.width, whole.height);
  const Sampled sampled(from, transfer.from.part, program);
  const DrawState state(to, b);
  draw_cover();
  to.context().check_errors("drawing with the texture");
}

void unpack(Texture& to, const Buffer& from, const Transfer& transfer) {
  const Bound bound(GL_PIXEL_UNPACK_BUFFER, from);
  to.bind();
  sub_image(to, transfer.to.part.level, {transfer.to.offset, transfer.extent},
            as_pointer(transfer.from.offset.x));
}

void pack(const Buffer& to, Texture& from, const Transfer& transfer) {
  const Framebuffer source = framebuffer_at(from, transfer.from);
  const Bound bound(GL_PIXEL_PACK_BUFFER, to);
  const GlFormat& gl = from.spec().format->gl;
  const Box a = source_box(transfer);
  glReadPixels(a.x, a.y, a.width, a.height, gl.format, gl.type, as_pointer(transfer.to.offset.x));
  to.context().check_errors("glReadPixels into a buffer");
}

void get_into_buffer(const Buffer& to, Texture& from, const Transfer& transfer) {
  const Bound bound(GL_PIXEL_PACK_BUFFER, to);
  const GlFormat& gl = from.spec().format->gl;
  const Box a = source_box(transfer);
  glGetTextureSubImage(from.name(), a.level, a.x, a.y, a.z, a.width, a.height, 1, gl.format,
                       gl.type, static_cast<GLsizei>(transfer.extent.count() * gl.transfer.bytes),
                       as_pointer(transfer.to.offset.x));
  to.context().check_errors("glGetTextureSubImage into a buffer");
}

Texels read_rectangle(Texture& from, const Place& place, Extent extent) {
  const Framebuffer source = framebuffer_at(from, place);
  const GlFormat& gl = from.spec().format->gl;
  const Box a = box_of(place.part.level, {place.offset, extent});
  Texels texels(gl.transfer, extent);
  glReadPixels(a.x, a.y, a.width, a.height, gl.format, gl.type, texels.data());
  from.context().check_errors("glReadPixels");
  return texels;
}

void copy_range(const Buffer& to, const Buffer& from, const Transfer& transfer) {
  const Bound source(GL_COPY_READ_BUFFER, from);
  const Bound target(GL_COPY_WRITE_BUFFER, to);
  glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, transfer.from.offset.x,
                      transfer.to.offset.x, transfer.extent.width);
  to.context().check_errors("glCopyBufferSubData");
}

void copy_range_named(const Buffer& to, const Buffer& from, const Transfer& transfer) {
  glCopyNamedBufferSubData(from.name(), to.name(), transfer.from.offset.x, transfer.to.offset.x,
                           transfer.extent.width);
  to.context().check_errors("glCopyNamedBufferSubData");
}

}  // namespace interop::gl
