#include "sequences/states.h"

#include <algorithm>

namespace interop::sequences {
namespace {

constexpr State sampling(std::string_view name, std::string_view subject, TextureParameter first,
                         TextureParameter second = {}, Applies applies = Applies::always,
                         std::string_view needs = "core") {
  return {name, StateOf::sampling, subject, needs, applies, {first, second}};
}

constexpr State wrapping(std::string_view name, GLfloat mode, std::string_view needs = "core") {
  return sampling(name, "wrap", {GL_TEXTURE_WRAP_S, mode, GL_REPEAT},
                  {GL_TEXTURE_WRAP_T, mode, GL_REPEAT}, Applies::always, needs);
}

constexpr State in_shader(std::string_view name, std::string_view define,
                          std::string_view needs = "core") {
  return {name, StateOf::sampling, "function", needs, Applies::always, {}, define};
}

constexpr State drawing(std::string_view name, std::string_view subject, void (*set)(bool),
                        std::string_view needs = "core") {
  return {.name = name, .of = StateOf::drawing, .subject = subject, .needs = needs, .set = set};
}

void enable(GLenum capability, bool on) {
  (on ? glEnable : glDisable)(capability);
}

template <GLenum Source, GLenum Destination>
void factors(bool on) {
  enable(GL_BLEND, on);
  glBlendColor(0.25F, 0.5F, 0.75F, 0.4F);
  glBlendFunc(on ? Source : GL_ONE, on ? Destination : GL_ONE);
}

template <GLenum Color, GLenum Alpha>
void equation(bool on) {
  enable(GL_BLEND, on);
  glBlendEquationSeparate(on ? Color : GL_FUNC_ADD, on ? Alpha : GL_FUNC_ADD);
}

void invert_by_logic(bool on) {
  enable(GL_COLOR_LOGIC_OP, on);
  glLogicOp(on ? GL_AND_INVERTED : GL_COPY);
}

void mask_green(bool on) {
  glColorMask(GL_TRUE, on ? GL_FALSE : GL_TRUE, GL_TRUE, GL_TRUE);
}

constexpr std::array kStates{
    sampling("swizzle_bgra", "swizzle", {GL_TEXTURE_SWIZZLE_R, GL_BLUE, GL_RED},
             {GL_TEXTURE_SWIZZLE_B, GL_RED, GL_BLUE}),
    sampling("swizzle_constants", "swizzle", {GL_TEXTURE_SWIZZLE_G, GL_ONE, GL_GREEN},
             {GL_TEXTURE_SWIZZLE_A, GL_ZERO, GL_ALPHA}),
    sampling("base_level", "base", {GL_TEXTURE_BASE_LEVEL, 1, 0}),
    sampling("max_level", "base", {GL_TEXTURE_MAX_LEVEL, 0, 1000}),
    sampling("min_lod", "lod", {GL_TEXTURE_MIN_LOD, 1.75F, -1000}),
    sampling("max_lod", "lod", {GL_TEXTURE_MAX_LOD, 0.25F, 1000}),
    sampling("lod_bias", "lod", {GL_TEXTURE_LOD_BIAS, -1.5F, 0}, {}, Applies::always, "GL1.4"),
    wrapping("wrap_edge", GL_CLAMP_TO_EDGE), wrapping("wrap_mirror", GL_MIRRORED_REPEAT),
    wrapping("wrap_border", GL_CLAMP_TO_BORDER, "GL1.3|ES3.2"),
    wrapping("wrap_mirror_once", GL_MIRROR_CLAMP_TO_EDGE, "GL4.4"),
    sampling("linear", "filter", {GL_TEXTURE_MIN_FILTER, GL_LINEAR, GL_NEAREST},
             {GL_TEXTURE_MAG_FILTER, GL_LINEAR, GL_NEAREST}, Applies::filterable),
    sampling("trilinear", "filter", {GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR, GL_NEAREST},
             {GL_TEXTURE_MAG_FILTER, GL_LINEAR, GL_NEAREST}, Applies::filterable),
    sampling("anisotropy", "anisotropy", {GL_TEXTURE_MAX_ANISOTROPY, 2, 1}, {}, Applies::filterable,
             "GL4.6|EXT_texture_filter_anisotropic"),
    sampling("skip_decode", "decode",
             {GL_TEXTURE_SRGB_DECODE_EXT, GL_SKIP_DECODE_EXT, GL_DECODE_EXT}, {}, Applies::srgb,
             "EXT_texture_sRGB_decode"),
    State{"compare",
          StateOf::sampling,
          "compare",
          "core",
          Applies::depth,
          {{{GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE, GL_NONE},
            {GL_TEXTURE_COMPARE_FUNC, GL_GREATER, GL_LEQUAL}}},
          "COMPARE"},
    in_shader("gather", "GATHER", "GL4.0|ES3.1"), in_shader("texel_offset", "OFFSET"),
    in_shader("gradient", "GRADIENT"), in_shader("texture_size", "SIZE"),
    // How the others are set.
    State{"by_name", StateOf::sampling, "route", "GL4.5"},
    State{"by_sampler", StateOf::sampling, "route"},
    drawing("over", "factors", factors<GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA>),
    drawing("under", "factors", factors<GL_ONE_MINUS_DST_ALPHA, GL_DST_ALPHA>),
    drawing("modulate", "factors", factors<GL_DST_COLOR, GL_ZERO>),
    drawing("by_constant", "factors", factors<GL_CONSTANT_COLOR, GL_ONE_MINUS_CONSTANT_ALPHA>),
    drawing("subtract", "equation", equation<GL_FUNC_REVERSE_SUBTRACT, GL_FUNC_SUBTRACT>),
    drawing("minimum", "equation", equation<GL_MIN, GL_FUNC_ADD>),
    drawing("logic", "logic", invert_by_logic, "GL1.1"), drawing("mask_green", "mask", mask_green)};
static_assert(kStates.size() <= 32);

bool applies_to(const State& state, const Format& format) {
  const bool color = format.has(Aspect::color);
  switch (state.applies) {
    case Applies::filterable:
      return color && format.layout().channels.front().normalized();
    case Applies::srgb:
      return color && format.layout().has(Numeric::srgb);
    default:
      return state.applies == Applies::always || !color;
  }
}

}  // namespace

std::span<const State> states() {
  return kStates;
}

std::vector<const State*> states_in(unsigned bits) {
  std::vector<const State*> found;
  for (std::size_t i = 0; i < kStates.size(); ++i) {
    if ((bits >> i & 1U) != 0) {
      found.push_back(&kStates.at(i));
    }
  }
  return found;
}

std::string_view objection_to_states(unsigned bits, StateOf of, const ImageSpec& spec, Api api) {
  const std::vector<const State*> all = states_in(bits);
  for (const State* state : all) {
    if (state->of != of || !exists_in(state->needs, api)) {
      return "does not have that state, or not in this API";
    }
    if (!applies_to(*state, *spec.format)) {
      return "has a state that does not apply to the format";
    }
    if (std::ranges::count(all, state->subject, &State::subject) > 1) {
      return "has two states that exclude one another";
    }
  }
  return "";
}

}  // namespace interop::sequences
