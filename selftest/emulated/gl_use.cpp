// Which shared objects each GL command reads or writes. Only the commands that the suite and
// Piglit's interop tests use are watched.
#include <algorithm>

#include "gl_vendor.h"

namespace emulated::gl {
namespace {

struct Target {
  GLenum target;
  GLenum binding;
  std::array<GLenum, 3> samplers;
};

#define TARGET(name)                                                           \
  {                                                                            \
    GL_TEXTURE_##name, GL_TEXTURE_BINDING_##name, {                            \
      GL_SAMPLER_##name, GL_INT_SAMPLER_##name, GL_UNSIGNED_INT_SAMPLER_##name \
    }                                                                          \
  }
constexpr std::array<Target, 11> kTargets{
    {TARGET(1D),
     TARGET(1D_ARRAY),
     TARGET(2D),
     TARGET(2D_ARRAY),
     TARGET(3D),
     TARGET(CUBE_MAP_ARRAY),
     TARGET(2D_MULTISAMPLE),
     TARGET(2D_MULTISAMPLE_ARRAY),
     TARGET(BUFFER),
     {GL_TEXTURE_RECTANGLE, GL_TEXTURE_BINDING_RECTANGLE, {GL_SAMPLER_2D_RECT}},
     {GL_TEXTURE_CUBE_MAP,
      GL_TEXTURE_BINDING_CUBE_MAP,
      {GL_SAMPLER_CUBE, GL_INT_SAMPLER_CUBE, GL_UNSIGNED_INT_SAMPLER_CUBE}}}};

void use_texture(GLuint name) {
  use(current().group->textures, name);
}

void use_buffer(GLuint name) {
  use(current().group->buffers, name);
}

void use_bound_buffer(GLenum target) {
  if (!current().group->buffers.empty()) {
    use_buffer(bound_buffer(target));
  }
}

void use_texel_buffer() {
  GLint buffer = 0;
  MESA(glGetTexLevelParameteriv)
  (GL_TEXTURE_BUFFER, 0, GL_TEXTURE_BUFFER_DATA_STORE_BINDING, &buffer);
  use_buffer(buffer);
}

void use_framebuffer(GLenum target) {
  if (get_integer(target == GL_READ_FRAMEBUFFER ? GL_READ_FRAMEBUFFER_BINDING
                                                : GL_DRAW_FRAMEBUFFER_BINDING) == 0) {
    return;
  }
  for (const GLenum point :
       {GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1, GL_DEPTH_ATTACHMENT, GL_STENCIL_ATTACHMENT}) {
    GLint value = GL_NONE;
    MESA(glGetFramebufferAttachmentParameteriv)
    (target, point, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, &value);
    if (value == GL_TEXTURE) {
      MESA(glGetFramebufferAttachmentParameteriv)
      (target, point, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, &value);
      use_texture(value);
    }
  }
}

void use_named_framebuffer(GLuint name) {
  const GLint bound = get_integer(GL_READ_FRAMEBUFFER_BINDING);
  MESA(glBindFramebuffer)(GL_READ_FRAMEBUFFER, name);
  use_framebuffer(GL_READ_FRAMEBUFFER);
  MESA(glBindFramebuffer)(GL_READ_FRAMEBUFFER, bound);
}

GLuint get_indexed(GLenum name, GLuint index) {
  GLint value = 0;
  MESA(glGetIntegeri_v)(name, index, &value);
  return value;
}

void use_uniform(GLuint program, GLuint index) {
  std::array<char, 64> name{};
  GLint size = 0;
  GLenum type = GL_NONE;
  MESA(glGetActiveUniform)(program, index, name.size(), nullptr, &size, &type, name.data());
  type = type == GL_SAMPLER_2D_SHADOW ? GL_SAMPLER_2D : type;
  const auto* sampled = std::ranges::find_if(
      kTargets, [&](const Target& each) { return std::ranges::count(each.samplers, type) != 0; });
  const bool image = type >= GL_IMAGE_1D && type <= GL_UNSIGNED_INT_IMAGE_2D_MULTISAMPLE_ARRAY;
  if (sampled == kTargets.end() && !image) {
    return;
  }
  GLint unit = 0;
  MESA(glGetUniformiv)(program, MESA(glGetUniformLocation)(program, name.data()), &unit);
  if (type == GL_UNSIGNED_INT_IMAGE_BUFFER) {
    use_texel_buffer();  // the suite leaves that texture bound
  } else if (image) {
    use_texture(get_indexed(GL_IMAGE_BINDING_NAME, unit));
  } else {
    const GLint active = get_integer(GL_ACTIVE_TEXTURE);
    MESA(glActiveTexture)(GL_TEXTURE0 + unit);
    sampled->target == GL_TEXTURE_BUFFER ? use_texel_buffer()
                                         : use_texture(get_integer(sampled->binding));
    MESA(glActiveTexture)(active);
  }
}

void use_program() {
  const GLuint program = get_integer(GL_CURRENT_PROGRAM);
  GLint count = 0;
  if (program != 0) {
    MESA(glGetProgramiv)(program, GL_ACTIVE_UNIFORMS, &count);
  }
  for (GLint i = 0; i < count; ++i) {
    use_uniform(program, i);
  }
  if (program == 0 || current().group->buffers.empty()) {
    return;
  }
  MESA(glGetProgramiv)(program, GL_ACTIVE_UNIFORM_BLOCKS, &count);
  for (GLint block = 0; block < count; ++block) {
    GLint index = 0;
    MESA(glGetActiveUniformBlockiv)(program, block, GL_UNIFORM_BLOCK_BINDING, &index);
    use_buffer(get_indexed(GL_UNIFORM_BUFFER_BINDING, index));
  }
  use_buffer(get_indexed(GL_ATOMIC_COUNTER_BUFFER_BINDING, 0));
  for (GLuint index = 0; index < 2; ++index) {
    use_buffer(get_indexed(GL_SHADER_STORAGE_BUFFER_BINDING, index));
    use_buffer(get_indexed(GL_TRANSFORM_FEEDBACK_BUFFER_BINDING, index));
  }
}

void before_draw() {
  use_framebuffer(GL_DRAW_FRAMEBUFFER);
  use_program();
  use_bound_buffer(GL_ELEMENT_ARRAY_BUFFER);
  use_bound_buffer(GL_DRAW_INDIRECT_BUFFER);
  for (GLuint index = 0; index < 4 && !current().group->buffers.empty(); ++index) {
    GLint value = 0;
    MESA(glGetVertexAttribiv)(index, GL_VERTEX_ATTRIB_ARRAY_ENABLED, &value);
    if (value != 0) {
      MESA(glGetVertexAttribiv)(index, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING, &value);
      use_buffer(value);
    }
  }
}

void before_clear() {
  use_framebuffer(GL_DRAW_FRAMEBUFFER);
}

void before_blit() {
  use_framebuffer(GL_READ_FRAMEBUFFER);
  use_framebuffer(GL_DRAW_FRAMEBUFFER);
}

void before_read() {
  use_framebuffer(GL_READ_FRAMEBUFFER);
  use_bound_buffer(GL_PIXEL_PACK_BUFFER);
}

void before_named_transfer(GLuint texture) {
  use_texture(texture);
  use_bound_buffer(GL_PIXEL_UNPACK_BUFFER);
  use_bound_buffer(GL_PIXEL_PACK_BUFFER);
}

void before_transfer(GLenum target) {
  before_named_transfer(bound_texture(target));
}

void before_copy(GLuint texture) {
  use_framebuffer(GL_READ_FRAMEBUFFER);
  use_texture(texture);
}

template <std::size_t Index, typename... Arguments>
auto argument(Arguments... arguments) {
  return std::get<Index>(std::tuple(arguments...));
}

std::string_view text_of(const GLchar* text, GLsizei length) {
  return length < 0 ? text : std::string_view(text, length);
}

void finish() {
  write_back_used();
  current().stream->finish_all();
  raise_complaint();
}

}  // namespace

void write_back_used() {
  Context& context = current();
  MESA(glFinish)();
  const auto held = lock();
  for (const auto& shadow : std::exchange(context.used, {})) {
    if (shadow->used()) {
      context.stream->push({.run = shadow->write_back()});
    }
  }
}

GLuint bound_texture(GLenum target) {
  const bool face =
      target >= GL_TEXTURE_CUBE_MAP_POSITIVE_X && target <= GL_TEXTURE_CUBE_MAP_NEGATIVE_Z;
  const auto* found =
      std::ranges::find(kTargets, face ? GL_TEXTURE_CUBE_MAP : target, &Target::target);
  return found == kTargets.end() ? 0 : get_integer(found->binding);
}

GLuint bound_buffer(GLenum target) {
  static const std::map<GLenum, GLenum> kBindings{
      {GL_ARRAY_BUFFER, GL_ARRAY_BUFFER_BINDING},
      {GL_ELEMENT_ARRAY_BUFFER, GL_ELEMENT_ARRAY_BUFFER_BINDING},
      {GL_COPY_READ_BUFFER, GL_COPY_READ_BUFFER_BINDING},
      {GL_COPY_WRITE_BUFFER, GL_COPY_WRITE_BUFFER_BINDING},
      {GL_PIXEL_PACK_BUFFER, GL_PIXEL_PACK_BUFFER_BINDING},
      {GL_PIXEL_UNPACK_BUFFER, GL_PIXEL_UNPACK_BUFFER_BINDING},
      {GL_UNIFORM_BUFFER, GL_UNIFORM_BUFFER_BINDING},
      {GL_SHADER_STORAGE_BUFFER, GL_SHADER_STORAGE_BUFFER_BINDING},
      {GL_QUERY_BUFFER, GL_QUERY_BUFFER_BINDING},
      {GL_DISPATCH_INDIRECT_BUFFER, GL_DISPATCH_INDIRECT_BUFFER_BINDING},
      {GL_DRAW_INDIRECT_BUFFER, GL_DRAW_INDIRECT_BUFFER_BINDING}};
  const auto found = kBindings.find(target);
  return found == kBindings.end() ? 0 : get_integer(found->second);
}

void use(const Backings& backings, GLuint name) {
  auto held = lock();
  const auto found = backings.find(name);
  if (found == backings.end()) {
    return;
  }
  const std::shared_ptr<Shadow> shadow = found->second->shadow;
  Context& context = current();
  held.unlock();
  context.stream->finish(context.last_wait);
  held.lock();
  shadow->use(MESA(glFinish));
  context.used.insert(shadow);
  raise_complaint();
}

#define BEFORE(name, statement)   \
  GL_HOOK(name, [](auto... all) { \
    statement;                    \
    MESA(name)(all...);           \
  })

std::span<const Hook> use_hooks() {
  static const std::array kHooks {
    GL_HOOK(glFinish, finish), BEFORE(glDrawArrays, before_draw()),
        BEFORE(glDrawElements, before_draw()), BEFORE(glDrawArraysIndirect, before_draw()),
        BEFORE(glDrawRangeElements, before_draw()), BEFORE(glDrawElementsInstanced, before_draw()),
        BEFORE(glDrawElementsBaseVertex, before_draw()),
        BEFORE(glDrawElementsIndirect, before_draw()),
        BEFORE(glGetQueryObjectuiv, use_bound_buffer(GL_QUERY_BUFFER)),
        BEFORE(glDispatchCompute, use_program()), BEFORE(glClear, before_clear()),
        BEFORE(glClearBufferfv, before_clear()), BEFORE(glClearBufferiv, before_clear()),
        BEFORE(glClearBufferuiv, before_clear()), BEFORE(glBlitFramebuffer, before_blit()),
        BEFORE(glReadPixels, before_read()),
        BEFORE(glTexImage2D, use_bound_buffer(GL_PIXEL_UNPACK_BUFFER)),
        BEFORE(glTexSubImage1D, before_transfer(argument<0>(all...))),
        BEFORE(glTexSubImage2D, before_transfer(argument<0>(all...))),
        BEFORE(glTexSubImage3D, before_transfer(argument<0>(all...))),
        BEFORE(glCompressedTexSubImage2D, before_transfer(argument<0>(all...))),
        BEFORE(glCompressedTexSubImage3D, before_transfer(argument<0>(all...))),
        BEFORE(glGetTexImage, before_transfer(argument<0>(all...))),
        BEFORE(glGetCompressedTexImage, before_transfer(argument<0>(all...))),
        BEFORE(glGenerateMipmap, before_transfer(argument<0>(all...))),
        BEFORE(glCopyImageSubData, use_texture(argument<0>(all...));
               use_texture(argument<6>(all...))),
        BEFORE(glCopyBufferSubData, use_bound_buffer(argument<0>(all...));
               use_bound_buffer(argument<1>(all...))),
        BEFORE(glClearBufferfi, before_clear()),
        BEFORE(glInvalidateFramebuffer, use_framebuffer(argument<0>(all...))),
        BEFORE(glInvalidateSubFramebuffer, use_framebuffer(argument<0>(all...))),
        BEFORE(glClearNamedFramebufferfv, use_named_framebuffer(argument<0>(all...))),
        BEFORE(glClearNamedFramebufferiv, use_named_framebuffer(argument<0>(all...))),
        BEFORE(glClearNamedFramebufferuiv, use_named_framebuffer(argument<0>(all...))),
        BEFORE(glClearNamedFramebufferfi, use_named_framebuffer(argument<0>(all...))),
        BEFORE(glBlitNamedFramebuffer, use_named_framebuffer(argument<0>(all...));
               use_named_framebuffer(argument<1>(all...))),
        BEFORE(glTextureSubImage2D, before_named_transfer(argument<0>(all...))),
        BEFORE(glTextureSubImage3D, before_named_transfer(argument<0>(all...))),
        BEFORE(glGetTextureImage, before_named_transfer(argument<0>(all...))),
        BEFORE(glGetTextureSubImage, before_named_transfer(argument<0>(all...))),
        BEFORE(glClearTexImage, use_texture(argument<0>(all...))),
        BEFORE(glClearTexSubImage, use_texture(argument<0>(all...))),
        BEFORE(glInvalidateTexImage, use_texture(argument<0>(all...))),
        BEFORE(glInvalidateTexSubImage, use_texture(argument<0>(all...))),
        BEFORE(glGenerateTextureMipmap, use_texture(argument<0>(all...))),
        BEFORE(glCopyTexSubImage2D, before_copy(bound_texture(argument<0>(all...)))),
        BEFORE(glCopyTexSubImage3D, before_copy(bound_texture(argument<0>(all...)))),
        BEFORE(glCopyTextureSubImage2D, before_copy(argument<0>(all...))),
        BEFORE(glCopyTextureSubImage3D, before_copy(argument<0>(all...))),
        BEFORE(glGetBufferSubData, use_bound_buffer(argument<0>(all...))),
        BEFORE(glClearBufferData, use_bound_buffer(argument<0>(all...))),
        BEFORE(glClearBufferSubData, use_bound_buffer(argument<0>(all...))),
        BEFORE(glNamedBufferSubData, use_buffer(argument<0>(all...))),
        BEFORE(glGetNamedBufferSubData, use_buffer(argument<0>(all...))),
        BEFORE(glClearNamedBufferData, use_buffer(argument<0>(all...))),
        BEFORE(glClearNamedBufferSubData, use_buffer(argument<0>(all...))),
        BEFORE(glInvalidateBufferData, use_buffer(argument<0>(all...))),
        BEFORE(glInvalidateBufferSubData, use_buffer(argument<0>(all...))),
        BEFORE(glCopyNamedBufferSubData, use_buffer(argument<0>(all...));
               use_buffer(argument<1>(all...))),
        BEFORE(glDrawArraysInstanced, before_draw()),
        BEFORE(glDrawArraysInstancedBaseInstance, before_draw()),
        BEFORE(glMultiDrawArrays, before_draw()),
        BEFORE(glDrawElementsInstancedBaseInstance, before_draw()),
        BEFORE(glDrawElementsInstancedBaseVertex, before_draw()),
        BEFORE(glDrawElementsInstancedBaseVertexBaseInstance, before_draw()),
        BEFORE(glDrawRangeElementsBaseVertex, before_draw()),
        BEFORE(glMultiDrawElements, before_draw()),
        BEFORE(glMultiDrawElementsBaseVertex, before_draw()),
        BEFORE(glMultiDrawArraysIndirect, before_draw()),
        BEFORE(glMultiDrawElementsIndirect, before_draw()),
        BEFORE(glMultiDrawArraysIndirectCountARB, before_draw()),
        BEFORE(glMultiDrawElementsIndirectCountARB, before_draw()),
        BEFORE(glDispatchComputeIndirect, use_bound_buffer(GL_DISPATCH_INDIRECT_BUFFER)),
        BEFORE(glReadnPixels, before_read()), BEFORE(glCopyTexImage2D, before_read()),
        BEFORE(glGetnTexImageARB, before_transfer(argument<0>(all...))),
        BEFORE(glGetnCompressedTexImageARB, before_transfer(argument<0>(all...))),
        BEFORE(glTextureSubImage1D, before_named_transfer(argument<0>(all...))),
        BEFORE(glCompressedTextureSubImage2D, before_named_transfer(argument<0>(all...))),
        BEFORE(glCompressedTextureSubImage3D, before_named_transfer(argument<0>(all...))),
        BEFORE(glGetCompressedTextureImage, before_named_transfer(argument<0>(all...))),
        BEFORE(glGetCompressedTextureSubImage, before_named_transfer(argument<0>(all...))),
        BEFORE(glCopyTexSubImage1D, before_copy(bound_texture(argument<0>(all...)))),
        BEFORE(glCopyTextureSubImage1D, before_copy(argument<0>(all...))),
        BEFORE(glInvalidateNamedFramebufferData, use_named_framebuffer(argument<0>(all...))),
        BEFORE(glInvalidateNamedFramebufferSubData, use_named_framebuffer(argument<0>(all...))),
        BEFORE(glGetQueryObjectiv, use_bound_buffer(GL_QUERY_BUFFER)),
        BEFORE(glGetQueryObjecti64v, use_bound_buffer(GL_QUERY_BUFFER)),
        BEFORE(glGetQueryObjectui64v, use_bound_buffer(GL_QUERY_BUFFER)),
        BEFORE(glGetQueryBufferObjectiv, use_buffer(argument<1>(all...))),
        BEFORE(glGetQueryBufferObjectuiv, use_buffer(argument<1>(all...))),
        BEFORE(glGetQueryBufferObjecti64v, use_buffer(argument<1>(all...))),
        BEFORE(glGetQueryBufferObjectui64v, use_buffer(argument<1>(all...))),
        BEFORE(glPushDebugGroup,
               push_debug_group(text_of(argument<3>(all...), argument<2>(all...)))),
        BEFORE(glPopDebugGroup, pop_debug_group()),
        BEFORE(glBufferSubData, use_bound_buffer(argument<0>(all...)))
  };
  return kHooks;
}

}  // namespace emulated::gl
