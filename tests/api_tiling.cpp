// TEXTURE_TILING_EXT, and the query for the tilings that a format has.
#include <fmt/ranges.h>

#include <algorithm>

#include "checks/directions.h"
#include "checks/gl_errors.h"
#include "format/own_formats.h"
#include "harness/registry.h"

namespace interop::api_tiling {
namespace {

// Sets the parameter of the bound 2D texture and reads it back, through one pair of commands.
struct Accessors {
  std::string_view name;
  std::string_view needs;
  void (*set)(GLuint texture, GLint value);
  GLint (*get)(GLuint texture);
};

template <typename Number, auto& Get, bool Named>
GLint get_as(GLuint texture) {
  Number value = 0;
  Get(Named ? texture : GL_TEXTURE_2D, GL_TEXTURE_TILING_EXT, &value);
  return static_cast<GLint>(value);
}

template <typename Number, auto& Set, bool Named>
void set_scalar(GLuint texture, GLint value) {
  Set(Named ? texture : GL_TEXTURE_2D, GL_TEXTURE_TILING_EXT, static_cast<Number>(value));
}

template <typename Number, auto& Set, bool Named>
void set_vector(GLuint texture, GLint value) {
  const auto number = static_cast<Number>(value);
  Set(Named ? texture : GL_TEXTURE_2D, GL_TEXTURE_TILING_EXT, &number);
}

constexpr std::string_view kInteger = "GL3.0|ES3.2";
constexpr std::string_view kNamed = gl::kNeedsDirectStateAccess;
constexpr std::array<Accessors, 12> kAccessors{{
    {"i", "core", set_scalar<GLint, glTexParameteri, false>,
     get_as<GLint, glGetTexParameteriv, false>},
    {"iv", "core", set_vector<GLint, glTexParameteriv, false>,
     get_as<GLint, glGetTexParameteriv, false>},
    {"f", "core", set_scalar<GLfloat, glTexParameterf, false>,
     get_as<GLfloat, glGetTexParameterfv, false>},
    {"fv", "core", set_vector<GLfloat, glTexParameterfv, false>,
     get_as<GLfloat, glGetTexParameterfv, false>},
    {"int_iv", kInteger, set_vector<GLint, glTexParameterIiv, false>,
     get_as<GLint, glGetTexParameterIiv, false>},
    {"int_uiv", kInteger, set_vector<GLuint, glTexParameterIuiv, false>,
     get_as<GLuint, glGetTexParameterIuiv, false>},
    {"dsa_i", kNamed, set_scalar<GLint, glTextureParameteri, true>,
     get_as<GLint, glGetTextureParameteriv, true>},
    {"dsa_iv", kNamed, set_vector<GLint, glTextureParameteriv, true>,
     get_as<GLint, glGetTextureParameteriv, true>},
    {"dsa_f", kNamed, set_scalar<GLfloat, glTextureParameterf, true>,
     get_as<GLfloat, glGetTextureParameterfv, true>},
    {"dsa_fv", kNamed, set_vector<GLfloat, glTextureParameterfv, true>,
     get_as<GLfloat, glGetTextureParameterfv, true>},
    {"dsa_int_iv", kNamed, set_vector<GLint, glTextureParameterIiv, true>,
     get_as<GLint, glGetTextureParameterIiv, true>},
    {"dsa_int_uiv", kNamed, set_vector<GLuint, glTextureParameterIuiv, true>,
     get_as<GLuint, glGetTextureParameterIuiv, true>},
}};
constexpr const Accessors& kPlain = kAccessors.front();
constexpr const Accessors& kFloat = kAccessors[2];
constexpr GLint kConstantBandwidth = 0x8BBE;  // of MESA_texture_const_bandwidth

gl::TextureName bound_texture(Interop& interop) {
  opaque_sharing(interop);
  gl::TextureName texture;
  glBindTexture(GL_TEXTURE_2D, texture.name());
  return texture;
}

void set_and_get(Interop& interop, const Accessors& accessors) {
  const gl::TextureName texture = bound_texture(interop);
  interop.gl().require(accessors.needs, "these commands");
  for (const GLint tiling : {GL_LINEAR_TILING_EXT, GL_OPTIMAL_TILING_EXT}) {
    accessors.set(texture.name(), tiling);
    const GLint read = accessors.get(texture.name());
    expect_error(interop, GL_NO_ERROR, "setting and getting GL_TEXTURE_TILING_EXT");
    check(read == tiling, "GL_TEXTURE_TILING_EXT was set to {:#x}, and reads as {:#x}", tiling,
          read);
  }
}

void initial_value(Interop& interop) {
  const gl::TextureName texture = bound_texture(interop);
  const GLint tiling = kPlain.get(texture.name());
  expect_error(interop, GL_NO_ERROR, "getting GL_TEXTURE_TILING_EXT");
  // The extension has no table of state, but applications rely on this.
  if (tiling != GL_OPTIMAL_TILING_EXT) {
    interop.warn("GL_TEXTURE_TILING_EXT is {:#x} at first, not optimal", tiling);
  }
}

void unknown_value(Interop& interop, const Accessors& accessors, GLint value) {
  const gl::TextureName texture = bound_texture(interop);
  require(value != kConstantBandwidth || !interop.gl().has("MESA_texture_const_bandwidth"),
          "GL has that tiling");
  kPlain.set(texture.name(), GL_LINEAR_TILING_EXT);
  expect_error(interop, GL_NO_ERROR, "setting GL_TEXTURE_TILING_EXT to linear");
  accessors.set(texture.name(), value);
  expect_error(interop, GL_INVALID_ENUM,
               value == GL_NEAREST ? "setting GL_TEXTURE_TILING_EXT to GL_NEAREST"
                                   : "setting GL_TEXTURE_TILING_EXT to a tiling that GL lacks");
  check(kPlain.get(texture.name()) == GL_LINEAR_TILING_EXT, "the refused call changed the tiling");
}

void immutable(Interop& interop, const Accessors& accessors) {
  SharedImage image(interop, {.format = &rgba8_format()});
  image.gl().bind();
  accessors.set(image.gl().name(), GL_LINEAR_TILING_EXT);
  expect_error(interop, GL_INVALID_OPERATION, "setting GL_TEXTURE_TILING_EXT after giving storage");
  check(kPlain.get(image.gl().name()) == GL_OPTIMAL_TILING_EXT,
        "the refused call changed the tiling");
  round_trip(image);
}

void tiling_types(Interop& interop) {
  opaque_sharing(interop);
  const auto tilings = gl::query_tilings(interop.gl(), {.format = &rgba8_format()});
  if (!tilings) {
    // The extension adds the query's name, but not the texture targets that older versions lack.
    check(!interop.gl().meets("GL4.3|ARB_internalformat_query2"),
          "GL_NUM_TILING_TYPES_EXT is refused");
    interop.warn(
        "GL_NUM_TILING_TYPES_EXT is refused for GL_TEXTURE_2D, so an application cannot learn the "
        "tilings");
    return;
  }
  const std::string listed = fmt::format("{:#x}", fmt::join(*tilings, ", "));
  check(std::set(tilings->begin(), tilings->end()).size() == tilings->size(),
        "GL_TILING_TYPES_EXT lists a tiling twice: ({})", listed);
  const auto linear = std::ranges::find(*tilings, GL_LINEAR_TILING_EXT);
  check(std::find(linear, tilings->end(), GL_OPTIMAL_TILING_EXT) == tilings->end(),
        "GL_TILING_TYPES_EXT lists linear before optimal: ({})", listed);
  // Other extensions add tilings, as MESA_texture_const_bandwidth does. What is listed must be one.
  const gl::TextureName texture = bound_texture(interop);
  for (const GLint tiling : *tilings) {
    check(tiling != GL_NONE, "GL_TILING_TYPES_EXT lists fewer tilings than it counts: ({})",
          listed);
    kPlain.set(texture.name(), tiling);
    expect_error(interop, GL_NO_ERROR, fmt::format("setting the listed tiling {:#x}", tiling));
  }
  check(!tilings->empty(), "GL lists memory objects, but no tiling for GL_RGBA8");
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "api",
       .rules = {
           {"EXT_external_objects, table 8.17",
            "Every TexParameter command takes TEXTURE_TILING_EXT, with its two values only."},
           {"EXT_external_objects, chapter 8",
            "Setting TEXTURE_TILING_EXT on an immutable texture raises INVALID_OPERATION."},
           {"EXT_external_objects, section 22.3.2",
            "TILING_TYPES_EXT lists tilings that a texture takes, and optimal before linear."}}});

  for (const Api api : kGlApis) {
    for (const Accessors& accessors : kAccessors) {
      if (api == Api::gl || accessors.needs != kNamed) {
        group.add({api, "tiling", "parameter", accessors.name}, set_and_get, accessors);
      }
    }
    group.add({api, "tiling", "initial_value"}, initial_value);
    group.add({api, "tiling", "unknown_value"}, unknown_value, kPlain, GL_NEAREST);
    group.add({api, "tiling", "unknown_float"}, unknown_value, kFloat, GL_NEAREST);
    group.add({api, "tiling", "unlisted_value"}, unknown_value, kPlain, kConstantBandwidth);
    group.add({api, "tiling", "immutable"}, immutable, kPlain);
    group.add({api, "tiling", "immutable_float"}, immutable, kFloat);
    group.add({api, "tiling", "types"}, tiling_types);
  }
}

}  // namespace interop::api_tiling
