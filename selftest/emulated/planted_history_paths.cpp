// Planted faults in the seldom taken paths by which GL writes to an imported object.
#include "planted_history.h"

namespace emulated::gl::history {
namespace {

// Runs the application's blit with this mask.
using MaskedBlit = std::function<void(GLbitfield)>;

void lose_resolve(GLbitfield mask, const MaskedBlit& blit) {
  const Object texture = attachment(GL_DRAW_FRAMEBUFFER, draw_point());
  bool resolves = false;
  if (texture && texture.image().samples == VK_SAMPLE_COUNT_1_BIT &&
      (mask & GL_COLOR_BUFFER_BIT) != 0) {
    with_framebuffer(GL_DRAW_FRAMEBUFFER, get_integer(GL_READ_FRAMEBUFFER_BINDING),
                     [&] { resolves = get_integer(GL_SAMPLE_BUFFERS) != 0; });
  }
  blit(resolves && strike() ? mask & ~GL_COLOR_BUFFER_BIT : mask);
}

void blit_to_first_layer(GLbitfield mask, const MaskedBlit& blit) {
  const GLenum point = draw_point();
  const Object texture = attachment(GL_DRAW_FRAMEBUFFER, point);
  const auto ask = [&](GLenum name) {
    return attachment_parameter(GL_DRAW_FRAMEBUFFER, point, name);
  };
  const GLint layer =
      texture && texture.image().arrayLayers > 1 && (mask & GL_COLOR_BUFFER_BIT) != 0
          ? ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER)
          : 0;
  if (layer == 0) {
    blit(mask);
    return;
  }
  strike();
  const GLint level = ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL);
  MESA(glFramebufferTextureLayer)(GL_DRAW_FRAMEBUFFER, point, texture.name, level, 0);
  blit(mask);
  MESA(glFramebufferTextureLayer)(GL_DRAW_FRAMEBUFFER, point, texture.name, level, layer);
}

template <auto Handler>
void blit_bound(GLint x0, GLint y0, GLint x1, GLint y1, GLint to_x0, GLint to_y0, GLint to_x1,
                GLint to_y1, GLbitfield mask, GLenum filter) {
  Handler(mask, [&](GLbitfield chosen) {
    SOUND(glBlitFramebuffer)(x0, y0, x1, y1, to_x0, to_y0, to_x1, to_y1, chosen, filter);
  });
}

template <auto Handler, typename... Rest>
void blit_named(GLuint from, GLuint to, Rest... rest) {
  with_framebuffer(GL_READ_FRAMEBUFFER, from, [&] {
    with_framebuffer(GL_DRAW_FRAMEBUFFER, to, [&] { blit_bound<Handler>(rest...); });
  });
}

template <auto Handler>
std::vector<Hook> blit_hooks() {
  return {GL_HOOK(glBlitFramebuffer, blit_bound<Handler>),
          GL_HOOK(glBlitNamedFramebuffer, [](auto... all) { blit_named<Handler>(all...); })};
}

// GL has no query for it.
struct FeedbackModes {
  std::map<const Context*, GLenum> by_context;
};

GLenum& feedback_mode() {
  const auto held = lock();
  return the<FeedbackModes>().by_context[&current()];
}

void begin_feedback_and_remember(GLenum mode) {
  feedback_mode() = mode;
  SOUND(glBeginTransformFeedback)(mode);
}

void resume_from_start() {
  SOUND(glResumeTransformFeedback)();
  GLint name = 0;
  MESA(glGetIntegeri_v)(GL_TRANSFORM_FEEDBACK_BUFFER_BINDING, 0, &name);
  if (imported_buffer(name) && strike()) {
    MESA(glEndTransformFeedback)();
    MESA(glBeginTransformFeedback)(feedback_mode());
  }
}

}  // namespace

std::vector<Fault> path_faults() {
  return {{"gl-resolve-lost", blit_hooks<lose_resolve>()},
          {"gl-blit-wrong-layer", blit_hooks<blit_to_first_layer>()},
          {"gl-resumed-feedback-restarts",
           {GL_HOOK(glBeginTransformFeedback, begin_feedback_and_remember),
            GL_HOOK(glResumeTransformFeedback, resume_from_start)}}};
}

}  // namespace emulated::gl::history
