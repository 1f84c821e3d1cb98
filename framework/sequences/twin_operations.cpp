// The entries that need no model: the same commands run on an ordinary twin with the same contents,
// and the results must agree.
#include <algorithm>
#include <cmath>

#include "base/on_exit.h"
#include "format/own_formats.h"
#include "gl/framebuffer.h"
#include "interop/mismatch.h"
#include "sequences/call.h"
#include "sequences/states.h"

namespace interop::sequences {
namespace {

using States = std::vector<const State*>;
using SamplerName = gl::Object<glGenSamplers, glDeleteSamplers>;

// The twin may be tiled or compressed otherwise, so what is computed is not invariant.
constexpr double kFilteringSlack = 2.0 / 255;
constexpr unsigned kBlendingRoundings = 2;

gl::Texture twin_of(Object& object, gl::Context& context) {
  gl::Texture twin(context, object.spec());
  for (const auto& [part, entry] : object.model().parts()) {
    require(is_exact(entry.now), "a twin cannot be given rounded or undefined contents");
    gl::upload(twin, {entry.now.texels, part});
  }
  return twin;
}

States required_states(const Call& call) {
  States all = states_in(call[Arg::states]);
  for (const State* state : all) {
    call.interop().gl().require(state->needs, state->name);
    if (state->applies == Applies::filterable) {
      call.object().require(Side::gl, Use::filter);
    }
  }
  return all;
}

bool has(const States& all, std::string_view name) {
  return std::ranges::count(all, name, &State::name) != 0;
}

bool is_the_textures_own(GLenum parameter) {
  return (parameter >= GL_TEXTURE_SWIZZLE_R && parameter <= GL_TEXTURE_SWIZZLE_A) ||
         parameter == GL_TEXTURE_BASE_LEVEL || parameter == GL_TEXTURE_MAX_LEVEL;
}

void set_parameters(const gl::Texture& texture, const States& all, GLuint sampler, bool on) {
  for (const State* state : all) {
    for (const auto [name, value, initial] : state->parameters) {
      if (name == GL_NONE) {
        continue;
      }
      if (sampler != 0 && !is_the_textures_own(name)) {
        glSamplerParameterf(sampler, name, on ? value : initial);
      } else if (has(all, "by_name")) {
        glTextureParameterf(texture.name(), name, on ? value : initial);
      } else {
        glTexParameterf(texture.target(), name, on ? value : initial);
      }
    }
  }
}

// So far from every texel that the precision of depth cannot decide a comparison.
float reference_for(Object& object) {
  constexpr double kGap = 1.0 / 16384;
  const auto is_near = [&](double depth) {
    return std::ranges::any_of(object.model().parts(), [&](const auto& entry) {
      const Texels& texels = entry.second.now.texels;
      for (std::size_t i = 0; i < texels.count(); ++i) {
        if (std::abs(texels.value(i)[0] - depth) < kGap) {
          return true;
        }
      }
      return false;
    });
  };
  double depth = 0.5;
  while (depth < 1 && is_near(depth)) {
    depth += kGap;
  }
  require(depth < 1, "every depth is near a texel's");
  return static_cast<float>(depth);
}

Texels sample(gl::Texture& texture, const States& all, float reference) {
  gl::Context& context = texture.context();
  const ShaderKind kind = texture.spec().format->planes.front().layout.kind();
  std::string defines = fmt::format(
      "#define SAMPLER {}", has(all, "compare") ? "sampler2DShadow" : gl::typed(kind, "sampler2D"));
  for (const State* state : all) {
    defines += state->define.empty() ? "" : fmt::format("\n#define {}", state->define);
  }
  const Extent extent = texture.spec().extent;
  gl::Texture bits(context, {.format = &raw_format(16), .extent = extent});
  const gl::Framebuffer target(bits);
  const gl::Program program(context, {.shader = "twin.frag", .kind = kind, .defines = defines});
  program.set("size", extent.width, extent.height);
  glUniform1f(program.location("reference"), reference);
  const SamplerName sampler = has(all, "by_sampler") ? SamplerName() : SamplerName(0);
  if (sampler.name() != 0) {
    glSamplerParameteri(sampler.name(), GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST);
    glSamplerParameteri(sampler.name(), GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glBindSampler(0, sampler.name());  // until it is deleted
  }
  texture.bind_for_sampling();
  set_parameters(texture, all, sampler.name(), true);
  gl::draw_cover();
  set_parameters(texture, all, sampler.name(), false);
  texture.bind_for_sampling();
  context.check_errors("sampling under these states");
  return gl::read_color(raw_format(16).layout(), extent).reinterpreted(shader_layout(kind));
}

void sample_both(Call& call) {
  const States all = required_states(call);
  const Format& format = *call.object().spec().format;
  const float reference = has(all, "compare") ? reference_for(call.object()) : 0;
  gl::Texture twin = twin_of(call.object(), call.interop().gl());
  Reference expected{sample(twin, all, reference)};
  if (!format.has(Aspect::color) || format.layout().has(Numeric::srgb) ||
      std::ranges::count(all, Applies::filterable, &State::applies) != 0) {
    expected.slack = Texels(expected.texels.layout(), expected.texels.extent(),
                            {kFilteringSlack, kFilteringSlack, kFilteringSlack, kFilteringSlack});
  }
  expect_texels(call.interop(), {"GL", "the texture, beside an ordinary twin"},
                sample(call.object().texture(), all, reference), expected);
}

// The next read, by either API, must find what the twin holds.
void draw_both(Call& call) {
  const States all = required_states(call);
  gl::Texture twin = twin_of(call.object(), call.interop().gl());
  const Patch patch = call.content(false);
  {
    glBlendFunc(GL_ONE, GL_ONE);
    std::ranges::for_each(all, [](const State* state) { state->set(true); });
    const OnExit restore(
        [&] { std::ranges::for_each(all, [](const State* state) { state->set(false); }); });
    gl::draw(twin, patch);
    gl::draw(call.object().texture(), patch);
  }
  const Texels held = gl::read_pixels(twin, patch.part).converted(patch.texels.layout());
  call.record(exactly(held.cropped(patch.offset, patch.texels.extent()), kBlendingRoundings));
}

#define NAMED(parameter) std::pair<GLenum, std::string_view>(parameter, #parameter)

void query_both(Call& call) {
  constexpr std::array kOfLevels{NAMED(GL_TEXTURE_WIDTH),      NAMED(GL_TEXTURE_HEIGHT),
                                 NAMED(GL_TEXTURE_DEPTH),      NAMED(GL_TEXTURE_INTERNAL_FORMAT),
                                 NAMED(GL_TEXTURE_COMPRESSED), NAMED(GL_TEXTURE_RED_TYPE),
                                 NAMED(GL_TEXTURE_ALPHA_TYPE), NAMED(GL_TEXTURE_DEPTH_TYPE)};
  constexpr std::array kOfTextures{
      NAMED(GL_TEXTURE_IMMUTABLE_FORMAT), NAMED(GL_TEXTURE_IMMUTABLE_LEVELS),
      NAMED(GL_TEXTURE_BASE_LEVEL),       NAMED(GL_TEXTURE_MAX_LEVEL),
      NAMED(GL_TEXTURE_SWIZZLE_R),        NAMED(GL_TEXTURE_SWIZZLE_G),
      NAMED(GL_TEXTURE_SWIZZLE_B),        NAMED(GL_TEXTURE_SWIZZLE_A),
      NAMED(GL_TEXTURE_WRAP_S),           NAMED(GL_TEXTURE_COMPARE_MODE)};
  gl::Context& context = call.interop().gl();
  const gl::Texture twin(context, call.object().spec());
  const auto compare = [&](std::string_view name, const auto& ask) {
    std::array<GLint, 2> answers{};
    twin.bind();
    ask(answers.data());
    call.object().texture().bind();
    ask(&answers[1]);
    context.check_errors(name);
    check(answers[0] == answers[1], "{} of the texture is {:#x}, and of an ordinary twin {:#x}",
          name, answers[1], answers[0]);
  };
  for (const auto& each : kOfTextures) {
    compare(each.second, [&](GLint* to) { glGetTexParameteriv(twin.target(), each.first, to); });
  }
  for (GLint level = 0; level < static_cast<GLint>(twin.spec().levels); ++level) {
    for (const auto& each : kOfLevels) {
      compare(each.second,
              [&](GLint* to) { glGetTexLevelParameteriv(twin.target(), level, each.first, to); });
    }
  }
}

#undef NAMED

}  // namespace

void add_twin_operations(std::vector<Operation>& table) {
  const auto add = [&](Operation entry) {
    entry.limits = entry.limits | Limits{Limit::memory_object, Limit::plain_2d, Limit::one_sample};
    entry.twin = true;
    entry.edition = 2;
    table.push_back(std::move(entry));
  };
  add({.name = "gl.sample",
       .commands = "texture, textureGather, textureOffset, textureGrad or textureSize, under "
                   "glTexParameter, glTextureParameter or glSamplerParameter",
       .effect = Effect::reads,
       .arguments = {Arg::states},
       .limits = {Limit::one_aspect},
       .use = Use::sample,
       .input = Input::exact,
       .run = sample_both});
  add({.name = "gl.blend",
       .commands = "a draw under glBlendFunc, glBlendEquationSeparate, glLogicOp or glColorMask",
       .arguments = kRectangle | kData | Args{Arg::level, Arg::states},
       .limits = {Limit::color, Limit::normalized, Limit::not_srgb},
       .use = Use::render,
       .input = Input::exact,
       .run = draw_both});
  add({.name = "gl.query",
       .commands = "glGetTexParameteriv, glGetTexLevelParameteriv",
       .effect = Effect::other,
       .limits = {Limit::shared},
       .needs = "GL4.3|ES3.1",
       .run = query_both});

  // The order of set-up and teardown. Vulkan holds the object, as for any new import.
  add({.name = "vk.reimport_attached",
       .commands = "GL attaches a new texture to a framebuffer, and then gives it storage",
       .effect = Effect::other,
       .limits = {Limit::shared, Limit::color},
       .run = [](Call& call) { call.object().import_again(Binding::framebuffer); }});
  add({.name = "vk.reimport_bound",
       .commands = "GL binds a new texture to its unit, and then gives it storage",
       .effect = Effect::other,
       .limits = {Limit::shared},
       .run = [](Call& call) { call.object().import_again(Binding::texture); }});
  const auto elsewhere = [](Call& call) { call.object().import_in_passing_context(); };
  add({.name = "vk.reimport_image_elsewhere",
       .commands = "another context of the share group imports the texture, and is destroyed",
       .effect = Effect::other,
       .limits = {Limit::shared},
       .run = elsewhere});
  table.push_back(
      {.name = "vk.reimport_buffer_elsewhere",
       .commands = "another context of the share group imports the buffer, and is destroyed",
       .object = Operand::buffer,
       .effect = Effect::other,
       .limits = {Limit::shared},
       .twin = true,
       .edition = 2,
       .run = elsewhere});
}

}  // namespace interop::sequences
