// Planted faults in which GL reads a copy of its own that Vulkan's writes do not refresh.
#include "planted_history_hooks.h"

namespace emulated::gl::history {
namespace {

// Only this command sees the copies. Every other way to read the objects stays right.
void read_cached(const std::vector<Object>& objects, const Command& command) {
  std::vector<std::pair<Object, Bytes>> hidden;
  for (const Object& object : objects) {
    const auto same = [&](const auto& each) { return each.first.shadow == object.shadow; };
    if (!object || std::ranges::any_of(hidden, same)) {
      continue;
    }
    Bytes fresh = object.contents();
    Belief& belief = belief_of(object);
    if (belief.kept.empty()) {
      belief.kept = fresh;
    } else if (belief.kept != fresh && strike()) {
      object.overwrite(belief.kept);
      hidden.emplace_back(object, std::move(fresh));
    }
  }
  command();
  for (const auto& [object, fresh] : hidden) {
    object.overwrite(fresh);
  }
}

GLint current_program_parameter(GLenum name) {
  GLint value = 0;
  if (const GLuint program = get_integer(GL_CURRENT_PROGRAM); program != 0) {
    MESA(glGetProgramiv)(program, name, &value);
  }
  return value;
}

bool samples_stencil(const Object& texture, GLenum target) {
  GLint mode = GL_NONE;
  if (texture.is_depth_stencil()) {
    MESA(glGetTexParameteriv)(target, GL_DEPTH_STENCIL_TEXTURE_MODE, &mode);
  }
  return mode == GL_STENCIL_INDEX;
}

template <bool OnlyStencil>
void sample_cached(GLenum /*indices*/, const Command& command) {
  const GLuint program = get_integer(GL_CURRENT_PROGRAM);
  const GLint active = get_integer(GL_ACTIVE_TEXTURE);
  std::vector<Object> sampled;
  for (GLint i = current_program_parameter(GL_ACTIVE_UNIFORMS); i-- > 0;) {
    std::array<char, 64> name{};
    GLint size = 0;
    GLenum type = GL_NONE;
    MESA(glGetActiveUniform)(program, i, name.size(), nullptr, &size, &type, name.data());
    if (const GLenum target = target_of_sampler(type); target != GL_NONE) {
      GLint unit = 0;
      MESA(glGetUniformiv)(program, MESA(glGetUniformLocation)(program, name.data()), &unit);
      MESA(glActiveTexture)(GL_TEXTURE0 + unit);
      const Object texture = imported_texture(bound_texture(target));
      if (texture && (!OnlyStencil || samples_stencil(texture, target))) {
        sampled.push_back(texture);
      }
    }
  }
  MESA(glActiveTexture)(active);
  read_cached(sampled, command);
}

void refresh_on_bind(GLuint name, const Command& command) {
  if (const Object texture = imported_texture(name)) {
    the<PerShadow<Belief>>().at(texture).kept.clear();
  }
  command();
}

void refresh_on_multi_bind(GLuint first, GLsizei count, const GLuint* names) {
  for (GLsizei i = 0; names != nullptr && i < count; ++i) {
    refresh_on_bind(names[i], [] {});
  }
  SOUND(glBindTextures)(first, count, names);
}

Object partly_read(GLuint width, GLuint height) {
  const Object texture = attachment(GL_READ_FRAMEBUFFER, get_integer(GL_READ_BUFFER));
  return texture && texture.is_one_surface() &&
                 (width < texture.image().extent.width || height < texture.image().extent.height)
             ? texture
             : Object{};
}

// The second small read is what tells the driver that a staging copy will pay.
void read_pixels_cached(const Object& texture, const Command& command) {
  if (texture) {
    use(*texture.backings, texture.name);
  }
  read_cached({texture && ++belief_of(texture).count >= 2 ? texture : Object{}}, command);
}

// Such formats are the ones that GPUs commonly cannot fetch.
void fetch_converted_vertices(GLenum /*indices*/, const Command& command) {
  std::vector<Object> converted;
  for (GLuint index = 0; index < 16; ++index) {
    const auto ask = [&](GLenum name) {
      GLint value = 0;
      MESA(glGetVertexAttribiv)(index, name, &value);
      return value;
    };
    if (ask(GL_VERTEX_ATTRIB_ARRAY_ENABLED) == 0) {
      continue;
    }
    const GLint type = ask(GL_VERTEX_ATTRIB_ARRAY_TYPE);
    const bool narrow = (type >= GL_BYTE && type <= GL_UNSIGNED_SHORT) || type == GL_HALF_FLOAT;
    if (type == GL_FIXED || type == GL_DOUBLE ||
        (narrow && ask(GL_VERTEX_ATTRIB_ARRAY_SIZE) == 3)) {
      converted.push_back(imported_buffer(ask(GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING)));
    }
  }
  read_cached(converted, command);
}

void fetch_widened_indices(GLenum indices, const Command& command) {
  read_cached(
      {imported_buffer(indices == GL_UNSIGNED_BYTE ? bound_buffer(GL_ELEMENT_ARRAY_BUFFER) : 0)},
      command);
}

void count_on_chip(GLenum /*indices*/, const Command& command) {
  if (current_program_parameter(GL_ACTIVE_ATOMIC_COUNTER_BUFFERS) == 0) {
    command();
    return;
  }
  const std::array<GLenum, 2> questions{GL_BUFFER_BINDING, GL_BUFFER_DATA_SIZE};
  std::array<GLint, 2> answers{};
  MESA(glGetProgramResourceiv)
  (get_integer(GL_CURRENT_PROGRAM), GL_ATOMIC_COUNTER_BUFFER, 0, 2, questions.data(), 2, nullptr,
   answers.data());
  const auto [binding, size] = answers;
  GLint name = 0;
  GLint64 start = 0;
  MESA(glGetIntegeri_v)(GL_ATOMIC_COUNTER_BUFFER_BINDING, binding, &name);
  MESA(glGetInteger64i_v)(GL_ATOMIC_COUNTER_BUFFER_START, binding, &start);
  const Object buffer = imported_buffer(name);
  if (!buffer || static_cast<VkDeviceSize>(start + size) > buffer.resident().size) {
    command();
    return;
  }
  const auto counters = [&, end = start + size] {
    const Bytes all = buffer.contents();
    return Bytes(all.begin() + start, all.begin() + end);
  };
  const Bytes fresh = counters();
  const Belief& before = belief_of(buffer);
  if (before.offset == start && before.kept.size() == fresh.size() && before.kept != fresh &&
      strike()) {
    buffer.overwrite(before.kept, start);
  }
  command();
  Belief& after = belief_of(buffer);
  after.kept = counters();
  after.offset = start;
}

}  // namespace

std::vector<Fault> cache_faults() {
  return {
      {"gl-bound-texture-stale",
       joined(shader_hooks<sample_cached<false>>(),
              {HISTORY_HOOK(glBindTexture, refresh_on_bind, HISTORY_ARG(1)),
               HISTORY_HOOK(glBindTextureUnit, refresh_on_bind, HISTORY_ARG(1)),
               GL_HOOK(glBindTextures, refresh_on_multi_bind)}),
       follow_handover},
      {"gl-sampled-stencil-stale", shader_hooks<sample_cached<true>>(), follow_handover},
      {"gl-small-reads-stale",
       {HISTORY_HOOK(glReadPixels, read_pixels_cached, partly_read(HISTORY_ARG(2), HISTORY_ARG(3))),
        HISTORY_HOOK(glReadnPixels, read_pixels_cached,
                     partly_read(HISTORY_ARG(2), HISTORY_ARG(3)))},
       follow_handover},
      {"gl-converted-vertices-stale", draw_hooks<fetch_converted_vertices>(), follow_handover},
      {"gl-byte-indices-stale", draw_hooks<fetch_widened_indices>(), follow_handover},
      {"gl-atomic-counters-stale", shader_hooks<count_on_chip>(), follow_handover}};
}

}  // namespace emulated::gl::history
