#include "planted_history.h"

#include <algorithm>

namespace emulated::gl::history {
namespace {

Object imported_among(const Backings& backings, GLuint name) {
  const auto held = lock();
  const auto found = backings.find(name);
  return found == backings.end() ? Object{} : Object{&backings, name, found->second->shadow};
}

GLuint framebuffer_at(GLenum target) {
  return get_integer(target == GL_READ_FRAMEBUFFER ? GL_READ_FRAMEBUFFER_BINDING
                                                   : GL_DRAW_FRAMEBUFFER_BINDING);
}

// Comparing bytes spares each fault a hook on every command that writes.
void drop_if_written(Belief& belief, std::span<const std::byte> now) {
  if (!std::ranges::equal(belief.seen, now)) {
    belief = {.seen = Bytes(now.begin(), now.end())};
  }
}

}  // namespace

bool Object::is_one_surface() const {
  return image().mipLevels == 1 && image().arrayLayers == 1 && image().extent.depth == 1;
}

bool Object::is_depth_stencil() const {
  return image().format >= VK_FORMAT_D16_UNORM_S8_UINT &&
         image().format <= VK_FORMAT_D32_SFLOAT_S8_UINT;
}

Bytes Object::contents() const {
  use(*backings, name);
  MESA(glFinish)();
  return {shadow->bytes().begin(), shadow->bytes().end()};
}

void Object::overwrite(std::span<const std::byte> bytes, std::size_t offset) const {
  MESA(glFinish)();
  std::ranges::copy(bytes, shadow->bytes().subspan(offset).begin());
}

Object imported_texture(GLuint name) {
  return imported_among(current().group->textures, name);
}

Object imported_buffer(GLuint name) {
  return imported_among(current().group->buffers, name);
}

GLint attachment_parameter(GLenum target, GLenum point, GLenum name) {
  GLint value = 0;
  MESA(glGetFramebufferAttachmentParameteriv)(target, point, name, &value);
  return value;
}

Object attachment(GLenum target, GLenum point) {
  if (point == GL_NONE || framebuffer_at(target) == 0 ||
      attachment_parameter(target, point, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) != GL_TEXTURE) {
    return {};
  }
  return imported_texture(
      attachment_parameter(target, point, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME));
}

GLenum target_of_sampler(GLenum type) {
  switch (type) {
    case GL_SAMPLER_2D:
    case GL_SAMPLER_2D_SHADOW:
    case GL_INT_SAMPLER_2D:
    case GL_UNSIGNED_INT_SAMPLER_2D:
      return GL_TEXTURE_2D;
    case GL_SAMPLER_2D_ARRAY:
    case GL_INT_SAMPLER_2D_ARRAY:
    case GL_UNSIGNED_INT_SAMPLER_2D_ARRAY:
      return GL_TEXTURE_2D_ARRAY;
    case GL_SAMPLER_3D:
    case GL_INT_SAMPLER_3D:
    case GL_UNSIGNED_INT_SAMPLER_3D:
      return GL_TEXTURE_3D;
    case GL_SAMPLER_CUBE:
    case GL_INT_SAMPLER_CUBE:
    case GL_UNSIGNED_INT_SAMPLER_CUBE:
      return GL_TEXTURE_CUBE_MAP;
    default:
      return GL_NONE;
  }
}

GLenum draw_point(GLint draw_buffer) {
  return get_integer(GL_DRAW_BUFFER0 + draw_buffer);
}

void with_framebuffer(GLenum target, GLuint framebuffer, const Command& command) {
  const GLuint before = framebuffer_at(target);
  MESA(glBindFramebuffer)(target, framebuffer);
  command();
  MESA(glBindFramebuffer)(target, before);
}

Belief& belief_of(const Object& object) {
  MESA(glFinish)();
  const auto held = lock();
  Belief& belief = the<PerShadow<Belief>>().at(object);
  drop_if_written(belief, object.shadow->bytes());
  return belief;
}

void follow_handover(const Crossing& crossing) {
  if (Belief* belief = the<PerShadow<Belief>>().find(crossing);
      belief != nullptr && crossing.inward) {
    drop_if_written(*belief, crossing.shadow);
    belief->seen.assign(crossing.bytes.begin(), crossing.bytes.end());
  }
}

}  // namespace emulated::gl::history

std::vector<emulated::planted::Fault> emulated::planted::history_faults() {
  using namespace gl::history;
  std::vector<Fault> all;
  for (const auto& family : {cache_faults(), deferral_faults(), move_faults(), path_faults(),
                             vulkan::history::acquire_faults()}) {
    all.insert(all.end(), family.begin(), family.end());
  }
  return all;
}
