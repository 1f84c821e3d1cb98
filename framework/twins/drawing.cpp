// The states that bear on what a draw, a clear or a blit leaves in colour or stencil.
#include "format/own_formats.h"
#include "gl/framebuffer.h"
#include "gl/program.h"
#include "gl/writers.h"
#include "twins/trial.h"

namespace interop::twins {
namespace {

constexpr GLint kFar = 1024;  // as far as any image of a script reaches
constexpr std::string_view kNeedsIndexedState = "GL4.0|ES3.2";

template <GLenum Source, GLenum Destination>
void factors(Trial& trial) {
  trial.enable(GL_BLEND);
  glBlendColor(0.25F, 0.5F, 0.75F, 0.4F);
  glBlendFunc(Source, Destination);
}

void separate_factors(Trial& trial) {
  trial.enable(GL_BLEND);
  glBlendFuncSeparate(GL_SRC_ALPHA_SATURATE, GL_SRC_COLOR, GL_ZERO, GL_ONE_MINUS_DST_ALPHA);
}

void indexed_factors(Trial& trial) {
  glEnablei(GL_BLEND, 0);
  trial.undo([] { glDisablei(GL_BLEND, 0); });
  glBlendFunci(0, GL_ONE_MINUS_DST_COLOR, GL_SRC_ALPHA);
}

template <GLenum Color, GLenum Alpha>
void equation(Trial& trial) {
  trial.enable(GL_BLEND);
  glBlendEquationSeparate(Color, Alpha);
}

void indexed_equation(Trial& trial) {
  trial.enable(GL_BLEND);
  glBlendEquationi(0, GL_FUNC_SUBTRACT);
}

void indexed_and_separate(Trial& trial) {
  trial.enable(GL_BLEND);
  glBlendFuncSeparatei(0, GL_DST_ALPHA, GL_ONE_MINUS_SRC_COLOR, GL_DST_ALPHA, GL_ZERO);
  glBlendEquationSeparatei(0, GL_FUNC_ADD, GL_FUNC_SUBTRACT);
}

// These attach what is attached already, by other commands.
void attach_slice(Trial& trial) {
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 0, 0);
  glFramebufferTexture3D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_3D, trial.name(),
                         trial.box().level, trial.box().z);
}

void attach_layer_by_name(Trial& trial) {
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 0, 0);
  glNamedFramebufferTextureLayer(gl::get_integer(GL_DRAW_FRAMEBUFFER_BINDING), GL_COLOR_ATTACHMENT0,
                                 trial.name(), trial.box().level, trial.box().z);
}

void invert_by_logic(Trial& trial) {
  trial.enable(GL_COLOR_LOGIC_OP);
  glLogicOp(GL_AND_INVERTED);
}

// On a query that no sample has passed.
template <GLenum Mode>
void render_conditionally(Trial& trial) {
  const GLuint query = trial.keep<gl::QueryName>().name();
  glBeginQuery(GL_SAMPLES_PASSED, query);
  glEndQuery(GL_SAMPLES_PASSED);
  glBeginConditionalRender(query, Mode);
  trial.undo([] { glEndConditionalRender(); });
}

void clear_to_first_texel(Trial& trial) {
  gl::clear_attachment(*trial.texture, Aspect::color,
                       trial.data.texels.cropped({}, {}).for_shader());
}

// Of one colour, so that filtering has one result. Only the scissor keeps it within the box.
void blit_stretched(Trial& trial) {
  gl::Texture source(trial.context, {.format = trial.texture->spec().format, .extent = {1, 1}});
  gl::upload(source, {trial.data.texels.cropped({}, {})});
  const gl::FramebufferName reading;
  glBindFramebuffer(GL_READ_FRAMEBUFFER, reading.name());
  glFramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, source.name(),
                         0);
  glBlitFramebuffer(0, 0, 1, 1, kFar, 0, 0, kFar, GL_COLOR_BUFFER_BIT, GL_LINEAR);
}

constexpr auto kDrawingStates = std::to_array<State>({
    {"over", "factors", factors<GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA>},
    {"under", "factors", factors<GL_ONE_MINUS_DST_ALPHA, GL_DST_ALPHA>},
    {"modulate", "factors", factors<GL_DST_COLOR, GL_ZERO>},
    {"by_constant", "factors", factors<GL_CONSTANT_COLOR, GL_ONE_MINUS_CONSTANT_ALPHA>},
    {"separate_factors", "factors", separate_factors},
    {"indexed_factors", "factors", indexed_factors, kNeedsIndexedState},
    {"indexed_separate", "factors", indexed_and_separate, kNeedsIndexedState},
    {"subtract", "equation", equation<GL_FUNC_REVERSE_SUBTRACT, GL_FUNC_SUBTRACT>},
    {"minimum", "equation", equation<GL_MIN, GL_FUNC_ADD>},
    {"indexed_equation", "equation", indexed_equation, kNeedsIndexedState},
    // It would turn a difference in rounding into any other, and sRGB has no logic operations.
    {"logic", "rounding", invert_by_logic, "GL1.1",
     [](const ImageSpec& spec) { return !is_srgb(spec); }},
    {"dither", "rounding", [](Trial& trial) { trial.enable(GL_DITHER); }},
    {"mask_green", "mask", [](Trial&) { glColorMask(GL_TRUE, GL_FALSE, GL_TRUE, GL_TRUE); }},
    {"indexed_mask", "mask", [](Trial&) { glColorMaski(0, GL_FALSE, GL_TRUE, GL_TRUE, GL_FALSE); },
     "GL3.0|ES3.2"},
    {"unencoded", "encoding", [](Trial&) { glDisable(GL_FRAMEBUFFER_SRGB); }, "GL3.0", is_srgb},
    {"discard", "condition", [](Trial& trial) { trial.enable(GL_RASTERIZER_DISCARD); }},
    {"if_passed", "condition", render_conditionally<GL_QUERY_WAIT>, "GL3.0"},
    {"unless_passed", "condition", render_conditionally<GL_QUERY_WAIT_INVERTED>, "GL4.5"},
    {"through_views", "view", nullptr, gl::kNeedsViews, is_2d_or_array},
    {"as_slice", "view", attach_slice, "GL3.0",
     [](const ImageSpec& spec) { return spec.shape == Shape::d3; }},
    {"by_name", "view", attach_layer_by_name, "GL4.5",
     [](const ImageSpec& spec) { return !is_2d(spec); }},
    command("clear", "core", clear_to_first_texel),
    command("stretch", "core", blit_stretched),
});

void draw_under_states(Trial& trial) {
  const Patch& patch = trial.data;
  const gl::Program program(trial.context, {.shader = "draw.frag"});
  program.set("offset", patch.offset.x, patch.offset.y);
  const gl::DrawState state(*trial.texture, patch);
  const auto [level, layer] = trial.enter_views(patch.part.level, patch.offset.z);
  const gl::Framebuffer target(*trial.texture, level, layer);
  const gl::Texture values = gl::values_texture(trial.context, patch.texels);
  glBlendFunc(GL_ONE, GL_ONE);
  trial.undo([] {
    glBlendFunc(GL_ONE, GL_ZERO);
    glBlendEquation(GL_FUNC_ADD);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
  });
  trial.apply_states();
  trial.issue([](Trial&) { gl::draw_cover(); });
}

template <GLenum Failing, GLenum Hidden, GLenum Passing>
void stencil_operations(Trial& trial) {
  trial.has("by_face") ? glStencilOpSeparate(GL_FRONT, Failing, Hidden, Passing)
                       : glStencilOp(Failing, Hidden, Passing);
}

template <GLenum Function, GLuint Mask>
void stencil_test(Trial& trial) {
  trial.has("by_face") ? glStencilFuncSeparate(GL_FRONT, Function, 0x96, Mask)
                       : glStencilFunc(Function, 0x96, Mask);
}

void mask_stencil(Trial& trial) {
  trial.has("by_face") ? glStencilMaskSeparate(GL_FRONT, 0x3C) : glStencilMask(0x3C);
}

void hide_by_depth(Trial& trial) {
  trial.enable(GL_DEPTH_TEST);
  glDepthFunc(GL_NEVER);
}

constexpr auto kStencilStates = std::to_array<State>({
    {"saturating", "operations", stencil_operations<GL_DECR, GL_ZERO, GL_INCR>},
    {"wrapping", "operations", stencil_operations<GL_INCR_WRAP, GL_INVERT, GL_DECR_WRAP>},
    {"if_less", "test", stencil_test<GL_LESS, 0xFF>},
    {"if_bits_equal", "test", stencil_test<GL_EQUAL, 0x12>},
    {"mask_bits", "mask", mask_stencil},
    {"hidden", "depth", hide_by_depth},
    {"by_face", "route"},
});

void stencil_under_states(Trial& trial) {
  const gl::Program program(trial.context, {.shader = "twin_image.frag"});
  const gl::Framebuffer target(*trial.texture, trial.data.part.level, trial.data.offset.z);
  const gl::DrawState state(*trial.texture, trial.data);
  trial.enable(GL_STENCIL_TEST);
  glStencilFunc(GL_NOTEQUAL, 0x96, 0x03);
  glStencilOp(GL_KEEP, GL_INCR, GL_REPLACE);
  trial.undo([] { glStencilMask(~0U); });
  trial.apply_states();
  gl::draw_cover();
}

}  // namespace

constexpr Family kDrawing{kDrawingStates, draw_under_states};
constexpr Family kStencilling{kStencilStates, stencil_under_states};

}  // namespace interop::twins
