// Planted faults in how GL samples, views and describes an imported texture.
#include "planted_commands.h"

namespace emulated::gl::history::commands {
namespace {

struct Sampled {
  GLint unit;
  GLenum target;
};

// GLES has no DSA, so a texture's state is reached through its unit.
void on_unit(GLint unit, const Command& command) {
  const GLint active = get_integer(GL_ACTIVE_TEXTURE);
  MESA(glActiveTexture)(GL_TEXTURE0 + unit);
  command();
  MESA(glActiveTexture)(active);
}

std::vector<Sampled> sampled_by_program() {
  const GLuint program = get_integer(GL_CURRENT_PROGRAM);
  GLint count = 0;
  if (program != 0) {
    MESA(glGetProgramiv)(program, GL_ACTIVE_UNIFORMS, &count);
  }
  std::vector<Sampled> sampled;
  for (GLint index = 0; index < count; ++index) {
    std::array<char, 256> name{};
    GLint size = 0;
    GLenum type = GL_NONE;
    MESA(glGetActiveUniform)(program, index, name.size(), nullptr, &size, &type, name.data());
    if (const GLenum target = target_of_sampler(type); target != GL_NONE) {
      GLint unit = 0;
      MESA(glGetUniformiv)(program, MESA(glGetUniformLocation)(program, name.data()), &unit);
      sampled.push_back({unit, target});
    }
  }
  return sampled;
}

// `Spoil` changes the bound texture's state and returns what restores it, or nothing.
template <Command (*Spoil)(GLenum target)>
void sample_spoilt(GLenum /*index_type*/, const Command& command) {
  std::vector<std::pair<GLint, Command>> repairs;
  for (const Sampled& each : sampled_by_program()) {
    on_unit(each.unit, [&] {
      if (Command repair =
              imported_texture(bound_texture(each.target)) ? Spoil(each.target) : Command{}) {
        strike();
        repairs.emplace_back(each.unit, std::move(repair));
      }
    });
  }
  command();
  for (const auto& [unit, repair] : repairs) {
    on_unit(unit, repair);
  }
}

GLint parameter_of(GLenum target, GLenum name) {
  GLint value = 0;
  MESA(glGetTexParameteriv)(target, name, &value);
  return value;
}

Command drop_swizzle(GLenum target) {
  using Swizzle = std::array<GLint, 4>;
  constexpr Swizzle kIdentity{GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA};
  const auto set = [target](const Swizzle& swizzle) {
    for (GLenum i = 0; i < swizzle.size(); ++i) {
      MESA(glTexParameteri)(target, GL_TEXTURE_SWIZZLE_R + i, swizzle.at(i));
    }
  };
  Swizzle wanted{};
  for (GLenum i = 0; i < wanted.size(); ++i) {
    wanted.at(i) = parameter_of(target, GL_TEXTURE_SWIZZLE_R + i);
  }
  if (wanted == kIdentity) {
    return {};
  }
  set(kIdentity);
  return [=] { set(wanted); };
}

Command drop_border(GLenum target) {
  // The integer commands carry the bits of a floating-point colour unchanged.
  using Colour = std::array<GLuint, 4>;
  const auto has_border = [&](GLenum wrap) {
    return parameter_of(target, wrap) == GL_CLAMP_TO_BORDER;
  };
  if (get_integer(GL_SAMPLER_BINDING) != 0 ||
      !(has_border(GL_TEXTURE_WRAP_S) || has_border(GL_TEXTURE_WRAP_T) ||
        has_border(GL_TEXTURE_WRAP_R))) {
    return {};
  }
  Colour wanted{};
  MESA(glGetTexParameterIuiv)(target, GL_TEXTURE_BORDER_COLOR, wanted.data());
  if (wanted == Colour{}) {
    return {};
  }
  MESA(glTexParameterIuiv)(target, GL_TEXTURE_BORDER_COLOR, Colour{}.data());
  return [=] { MESA(glTexParameterIuiv)(target, GL_TEXTURE_BORDER_COLOR, wanted.data()); };
}

// `which` is a target or, with DSA, the texture's name.
template <bool Named>
void generate_every_level(GLuint which) {
  const auto get = Named ? MESA(glGetTextureParameteriv) : MESA(glGetTexParameteriv);
  const auto set = Named ? MESA(glTextureParameteri) : MESA(glTexParameteri);
  GLint levels = 0;
  GLint last = 0;
  if (imported_texture(Named ? which : bound_texture(which))) {
    get(which, GL_TEXTURE_IMMUTABLE_LEVELS, &levels);
    get(which, GL_TEXTURE_MAX_LEVEL, &last);
  }
  const bool overruns = last < levels - 1 && strike();
  if (overruns) {
    set(which, GL_TEXTURE_MAX_LEVEL, levels - 1);
  }
  (Named ? SOUND(glGenerateTextureMipmap) : SOUND(glGenerateMipmap))(which);
  if (overruns) {
    set(which, GL_TEXTURE_MAX_LEVEL, last);
  }
}

// Where a view lies in the texture that has the storage.
struct Window {
  GLuint root;
  GLuint level;
  GLuint levels;
  GLuint layer;
  GLuint layers;
};

void view_from_first_layer(GLuint view, GLenum target, GLuint parent, GLenum format, GLuint level,
                           GLuint levels, GLuint layer, GLuint layers) {
  const auto held = lock();
  Window made{parent, level, levels, layer, layers};
  if (const Object texture = imported_texture(parent)) {
    auto& windows = the<PerShadow<std::map<GLuint, Window>>>().at(texture);
    if (const auto found = windows.find(parent); found != windows.end()) {
      const Window outer = found->second;
      if (level < outer.levels && layer < outer.layers && !windows.contains(outer.root) &&
          imported_texture(outer.root).shadow == texture.shadow) {
        made = {outer.root, outer.level + level, std::min(levels, outer.levels - level), layer,
                std::min(layers, outer.layers - layer)};
        if (outer.layer != 0) {
          strike();
        }
      }
    }
    windows[view] = made;
  }
  SOUND(glTextureView)
  (view, target, made.root, format, made.level, made.levels, made.layer, made.layers);
}

template <typename Value>
void forget_levels(GLuint texture, GLenum name, Value* value) {
  if (name == GL_TEXTURE_IMMUTABLE_LEVELS && imported_texture(texture) && strike()) {
    *value = 0;
  }
}

}  // namespace

#define COMMANDS_QUERY_HOOKS(type)                               \
  GL_HOOK(glGetTexParameter##type,                               \
          [](GLenum target, GLenum name, auto* value) {          \
            SOUND(glGetTexParameter##type)(target, name, value); \
            forget_levels(bound_texture(target), name, value);   \
          }),                                                    \
      GL_HOOK(glGetTextureParameter##type, [](auto... all) {     \
        SOUND(glGetTextureParameter##type)(all...);              \
        forget_levels(all...);                                   \
      })

std::vector<Fault> texture_faults() {
  return {{"gl-swizzle-ignored", shader_hooks<sample_spoilt<drop_swizzle>>()},
          {"gl-border-colour-lost", shader_hooks<sample_spoilt<drop_border>>()},
          {"gl-mipmaps-pass-max-level",
           {GL_HOOK(glGenerateMipmap, generate_every_level<false>),
            GL_HOOK(glGenerateTextureMipmap, generate_every_level<true>)}},
          {"gl-nested-view-loses-layer", {GL_HOOK(glTextureView, view_from_first_layer)}},
          {"gl-immutable-levels-zero", {COMMANDS_QUERY_HOOKS(iv), COMMANDS_QUERY_HOOKS(fv)}}};
}

}  // namespace emulated::gl::history::commands

std::vector<emulated::planted::Fault> emulated::planted::command_faults() {
  using namespace gl::history::commands;
  std::vector<Fault> all;
  for (const auto& family :
       {texture_faults(), drawing_faults(), transfer_faults(), lifetime_faults()}) {
    all.insert(all.end(), family.begin(), family.end());
  }
  return all;
}
