// The states of a texture, of a sampler and of a shader that bear on sampling.
#include <fmt/format.h>

#include "format/own_formats.h"
#include "gl/framebuffer.h"
#include "gl/program.h"
#include "twins/trial.h"

namespace interop::twins {
namespace {

using SamplerName = gl::Object<glGenSamplers, glDeleteSamplers>;

// Filtering, sRGB decoding and the conversion of depth may depend on the layout.
constexpr double kFilteringSlack = 2.0 / 255;

void set_of_texture(Trial& trial, GLenum name, GLfloat value) {
  const auto set = [&trial, name](GLfloat to) {
    trial.has("by_name") ? glTextureParameterf(trial.name(), name, to)
                         : glTexParameterf(trial.texture->target(), name, to);
  };
  GLfloat before = 0;
  glGetTexParameterfv(trial.texture->target(), name, &before);
  set(value);
  trial.undo([=] { set(before); });
}

template <GLenum Name, GLint Value>
void own(Trial& trial) {
  set_of_texture(trial, Name, Value);
}

// In the sampler, if there is one.
void set_sampling(Trial& trial, GLenum name, GLfloat value) {
  trial.sampler != 0 ? glSamplerParameterf(trial.sampler, name, value)
                     : set_of_texture(trial, name, value);
}

template <GLenum Name, GLint Value, GLint Divisor = 1>
void sampled(Trial& trial) {
  set_sampling(trial, Name, static_cast<GLfloat>(Value) / Divisor);
}

template <auto... Parts>
void all_of(Trial& trial) {
  (Parts(trial), ...);
}

template <GLint Mode>
constexpr auto kWrap = all_of<sampled<GL_TEXTURE_WRAP_S, Mode>, sampled<GL_TEXTURE_WRAP_T, Mode>,
                              sampled<GL_TEXTURE_WRAP_R, Mode>>;

template <GLint Minifying>
constexpr auto kFilter =
    all_of<sampled<GL_TEXTURE_MIN_FILTER, Minifying>, sampled<GL_TEXTURE_MAG_FILTER, GL_LINEAR>>;

void color_border(Trial& trial) {
  static constexpr std::array<GLfloat, 4> kColor{0.2F, 0.4F, 0.6F, 0.8F};
  static constexpr std::array<GLfloat, 4> kBlack{};
  kWrap<GL_CLAMP_TO_BORDER>(trial);
  if (trial.sampler != 0) {
    glSamplerParameterfv(trial.sampler, GL_TEXTURE_BORDER_COLOR, kColor.data());
    return;
  }
  const GLenum target = trial.texture->target();
  glTexParameterfv(target, GL_TEXTURE_BORDER_COLOR, kColor.data());
  trial.undo([=] { glTexParameterfv(target, GL_TEXTURE_BORDER_COLOR, kBlack.data()); });
}

void rotate_channels(Trial& trial) {
  static constexpr std::array<GLint, 5> kChannels{GL_ALPHA, GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA};
  const GLenum target = trial.texture->target();
  glTexParameteriv(target, GL_TEXTURE_SWIZZLE_RGBA, kChannels.data());
  trial.undo([=] { glTexParameteriv(target, GL_TEXTURE_SWIZZLE_RGBA, &kChannels[1]); });
}

void bind_by_unit(Trial& trial) {
  glBindTextureUnit(0, 0);
  glBindTextureUnit(0, trial.name());
}

void bind_by_list(Trial& trial) {
  const GLuint name = trial.name();
  glBindTextures(0, 1, nullptr);
  glBindTextures(0, 1, &name);
  glBindSamplers(0, 1, &trial.sampler);
}

bool is_filterable(const ImageSpec& spec) {
  return spec.format->has(Aspect::color) && spec.format->layout().channels.front().normalized();
}

bool is_2d_depth(const ImageSpec& spec) {
  return is_2d(spec) && spec.format->has(Aspect::depth);
}

// shaders/gl/twin.frag knows each state by its name.
constexpr State in_shader(std::string_view name, std::string_view needs = "core") {
  return {name, "function", nullptr, needs, is_2d};
}

constexpr auto kSamplingStates = std::to_array<State>({
    {"swizzle_bgra", "swizzle",
     all_of<own<GL_TEXTURE_SWIZZLE_R, GL_BLUE>, own<GL_TEXTURE_SWIZZLE_B, GL_RED>>},
    {"swizzle_constants", "swizzle",
     all_of<own<GL_TEXTURE_SWIZZLE_G, GL_ONE>, own<GL_TEXTURE_SWIZZLE_A, GL_ZERO>>},
    {"swizzle_vector", "swizzle", rotate_channels, "GL3.3"},
    {"base_level", "base", own<GL_TEXTURE_BASE_LEVEL, 1>},
    {"max_level", "base", own<GL_TEXTURE_MAX_LEVEL, 0>},
    {"min_lod", "lod", sampled<GL_TEXTURE_MIN_LOD, 7, 4>},
    {"max_lod", "lod", sampled<GL_TEXTURE_MAX_LOD, 1, 4>},
    {"lod_bias", "lod", sampled<GL_TEXTURE_LOD_BIAS, -3, 2>, "GL1.4"},
    {"wrap_edge", "wrap", kWrap<GL_CLAMP_TO_EDGE>},
    {"wrap_mirror", "wrap", kWrap<GL_MIRRORED_REPEAT>},
    {"wrap_border", "wrap", kWrap<GL_CLAMP_TO_BORDER>, "GL1.3|ES3.2"},
    {"wrap_mirror_once", "wrap", kWrap<GL_MIRROR_CLAMP_TO_EDGE>, "GL4.4"},
    {"border_color", "wrap", color_border, "GL1.3|ES3.2", is_filterable},
    {"linear", "filter", kFilter<GL_LINEAR>, "core", is_filterable},
    {"trilinear", "filter", kFilter<GL_LINEAR_MIPMAP_LINEAR>, "core", is_filterable},
    {"anisotropy", "anisotropy", sampled<GL_TEXTURE_MAX_ANISOTROPY, 2>,
     "GL4.6|EXT_texture_filter_anisotropic", is_filterable},
    {"seamless", "seams", [](Trial& trial) { trial.enable(GL_TEXTURE_CUBE_MAP_SEAMLESS); }, "GL3.2",
     [](const ImageSpec& spec) { return spec.shape == Shape::cube; }},
    {"skip_decode", "decode", sampled<GL_TEXTURE_SRGB_DECODE_EXT, GL_SKIP_DECODE_EXT>,
     "EXT_texture_sRGB_decode", is_srgb},
    {"compare", "compare",
     all_of<sampled<GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE>,
            sampled<GL_TEXTURE_COMPARE_FUNC, GL_GREATER>>,
     "core", is_2d_depth},
    in_shader("gather", "GL4.0|ES3.1"),
    in_shader("texel_offset"),
    in_shader("gradient"),
    in_shader("texture_size"),
    in_shader("level_count", "GL4.3"),
    {"through_views", "view", nullptr, gl::kNeedsViews, is_2d_or_array},
    // How the others are set, and how the texture is bound.
    {"by_name", "route", nullptr, "GL4.5"},
    {"by_sampler", "route"},
    {"by_unit", "binding", bind_by_unit, "GL4.5"},
    {"by_list", "binding", bind_by_list, "GL4.4"},
});

std::string sampling_defines(const Trial& trial, ShaderKind kind) {
  const Shape shape = trial.texture->spec().shape;
  const char* sampler = trial.has("compare")       ? "sampler2DShadow"
                        : shape == Shape::d2       ? "sampler2D"
                        : shape == Shape::d2_array ? "sampler2DArray"
                        : shape == Shape::d3       ? "sampler3D"
                                                   : "samplerCube";
  std::string defines = fmt::format("#define SAMPLER {}\n#define IS_{}", gl::typed(kind, sampler),
                                    std::string_view(sampler));
  for (const State* state : trial.states) {
    defines += state->subject == "function" ? fmt::format("\n#define BY_{}", state->name) : "";
  }
  return defines;
}

void sample_under_states(Trial& trial) {
  const ImageSpec& spec = trial.texture->spec();
  const ShaderKind kind = spec.format->planes.front().layout.kind();
  const Extent extent{spec.extent.width, spec.extent.height};
  const gl::Texture bits(trial.context, {.format = &raw_format(16), .extent = extent});
  const gl::Framebuffer target(bits);
  const gl::Program program(
      trial.context,
      {.shader = "twin.frag", .kind = kind, .defines = sampling_defines(trial, kind)});
  program.set("size", extent.width, extent.height);
  glUniform1f(program.location("reference"), trial.reference);
  if (trial.has("by_sampler")) {
    trial.sampler = trial.keep<SamplerName>().name();
    glSamplerParameteri(trial.sampler, GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST);
    glSamplerParameteri(trial.sampler, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glBindSampler(0, trial.sampler);  // until it is deleted
  }
  trial.enter_views(spec.levels / 3, spec.extent.depth - 1);
  trial.texture->bind_for_sampling();
  trial.apply_states();
  gl::draw_cover();
  trial.result = gl::read_color(raw_format(16).layout(), extent).reinterpreted(shader_layout(kind));
  const bool computed = !spec.format->has(Aspect::color) || is_srgb(spec) || trial.has("linear") ||
                        trial.has("trilinear") || trial.has("anisotropy") ||
                        trial.has("border_color");
  trial.slack = computed ? kFilteringSlack : 0;
}

}  // namespace

constexpr Family kSampling{kSamplingStates, sample_under_states};

}  // namespace interop::twins
