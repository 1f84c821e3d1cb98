// Planted faults in work that GL puts off or thinks redundant: clears, invalidations and flushes.
#include "planted_history_hooks.h"

namespace emulated::gl::history {
namespace {

// The same result stands for the same colour, whichever command gave it.
void skip_repeated_clear(const Cleared& cleared, const Command& command) {
  const Object& texture = cleared.colour;
  if (!texture) {
    command();
    return;
  }
  const Bytes before = texture.contents();
  const Bytes last = belief_of(texture).kept;
  command();
  const Bytes after = texture.contents();
  if (after == last && after != before && strike()) {
    texture.overwrite(before);
  }
  belief_of(texture).kept = after;
}

void skip_repeated_mipmaps(const Object& texture, const Command& command) {
  if (!texture) {
    command();
    return;
  }
  const Bytes before = texture.contents();
  const bool clean = belief_of(texture).since.has_value();
  command();
  if (clean && texture.contents() != before && strike()) {
    texture.overwrite(before);
  }
  belief_of(texture).since = texture.resident().version;
}

template <Object Cleared::*Aspect>
void remember_clear(const Cleared& cleared, const Command& command) {
  command();
  if (const Object& texture = cleared.*Aspect; texture && texture.is_one_surface()) {
    Bytes after = texture.contents();
    Belief& belief = belief_of(texture);
    belief.kept = std::move(after);
    belief.since = texture.resident().version;
  }
}

void upload_under_clear(const Upload& upload, const Command& command) {
  const Object& texture = upload.texture;
  if (!texture || upload.whole) {
    command();
    return;
  }
  const Bytes before = texture.contents();
  const bool pending = belief_of(texture).since == texture.resident().version;
  command();
  if (pending && texture.contents() != before && strike()) {
    texture.overwrite(before);
  }
}

void test_against_clear(GLenum /*indices*/, const Command& command) {
  const Object depth = attachment(GL_DRAW_FRAMEBUFFER, GL_DEPTH_ATTACHMENT);
  if (depth && MESA(glIsEnabled)(GL_DEPTH_TEST) == GL_TRUE) {
    const Bytes fresh = depth.contents();
    const Bytes& cleared = belief_of(depth).kept;
    if (!cleared.empty() && cleared != fresh && strike()) {
      depth.overwrite(cleared);
    }
  }
  command();
}

struct Invalidation {
  GLenum target;
  std::span<const GLenum> points;
};

Invalidation invalidation_of(GLenum target, GLsizei count, const GLenum* points) {
  return {target, std::span(points, std::max(count, 0))};
}

template <void (*Handler)(const Invalidation&, const Command&)>
std::vector<Hook> invalidation_hooks() {
  return {HISTORY_HOOK(glInvalidateFramebuffer, Handler, invalidation_of(all...)),
          HISTORY_FRAMEBUFFER_HOOK(glInvalidateNamedFramebufferData, Handler,
                                   invalidation_of(GL_DRAW_FRAMEBUFFER, all...))};
}

void mark_undefined(const Object& texture, const Command& command) {
  command();
  if (texture && texture.is_one_surface()) {
    belief_of(texture).since = texture.resident().version;
  }
}

void mark_attachments_undefined(const Invalidation& invalidation, const Command& command) {
  command();
  for (const GLenum point : invalidation.points) {
    if (point >= GL_COLOR_ATTACHMENT0 && point <= GL_COLOR_ATTACHMENT7) {
      mark_undefined(attachment(invalidation.target, point), [] {});
    }
  }
}

void draw_without_loading(GLenum /*indices*/, const Command& command) {
  if (const Object texture = attachment(GL_DRAW_FRAMEBUFFER, draw_point())) {
    use(*texture.backings, texture.name);
    const auto since = std::exchange(belief_of(texture).since, std::nullopt);
    if (since && since != texture.resident().version && strike()) {
      texture.wipe();
    }
  }
  command();
}

void invalidate_both_aspects(const Invalidation& invalidation, const Command& command) {
  command();
  const auto names = [&](GLenum point) {
    return std::ranges::count(invalidation.points, point) != 0;
  };
  if (names(GL_DEPTH_ATTACHMENT) == names(GL_STENCIL_ATTACHMENT) ||
      names(GL_DEPTH_STENCIL_ATTACHMENT)) {
    return;
  }
  const Object texture =
      attachment(invalidation.target,
                 names(GL_DEPTH_ATTACHMENT) ? GL_DEPTH_ATTACHMENT : GL_STENCIL_ATTACHMENT);
  if (texture && texture.is_depth_stencil() && texture.is_one_surface() && strike()) {
    texture.wipe();
  }
}

// GLES has no such binding, and asking for it would raise an error.
Object imported_query_buffer() {
  const std::string_view version = reinterpret_cast<const char*>(MESA(glGetString)(GL_VERSION));
  return imported_buffer(version.starts_with("OpenGL ES") ? 0
                                                          : get_integer(GL_QUERY_BUFFER_BINDING));
}

void store_result_unflushed(const Object& buffer, const Command& command) {
  if (!buffer) {
    command();
    return;
  }
  const Bytes before = buffer.contents();
  const Bytes earlier = belief_of(buffer).kept;
  command();
  belief_of(buffer).kept = earlier.empty() ? before : earlier;
}

// Any later write to the buffer takes the results along.
void leave_results_behind(const Crossing& crossing) {
  follow_handover(crossing);
  if (Belief* belief = the<PerShadow<Belief>>().find(crossing)) {
    const Bytes flushed = std::exchange(belief->kept, {});
    if (!crossing.inward && std::ranges::equal(crossing.bytes, belief->seen)) {
      std::ranges::copy(flushed, crossing.bytes.begin());
    }
  }
}

}  // namespace

#define HISTORY_QUERY_HOOKS(type)                                                        \
  HISTORY_HOOK(glGetQueryObject##type, store_result_unflushed, imported_query_buffer()), \
      HISTORY_HOOK(glGetQueryBufferObject##type, store_result_unflushed,                 \
                   imported_buffer(HISTORY_ARG(1)))

std::vector<Fault> deferral_faults() {
  return {
      {"gl-repeated-clear-skipped", clear_hooks<skip_repeated_clear>(), follow_handover},
      {"gl-repeated-mipmaps-skipped",
       {HISTORY_HOOK(glGenerateMipmap, skip_repeated_mipmaps,
                     imported_texture(bound_texture(all...))),
        HISTORY_HOOK(glGenerateTextureMipmap, skip_repeated_mipmaps, imported_texture(all...))},
       follow_handover},
      {"gl-clear-overtakes-upload",
       joined(clear_hooks<remember_clear<&Cleared::colour>>(), upload_hooks<upload_under_clear>()),
       follow_handover},
      {"gl-depth-clear-outlives-handover",
       joined(clear_hooks<remember_clear<&Cleared::depth>>(), draw_hooks<test_against_clear>()),
       follow_handover},
      {"gl-invalidation-outlives-handover",
       joined(
           joined(invalidation_hooks<mark_attachments_undefined>(),
                  draw_hooks<draw_without_loading>()),
           {HISTORY_HOOK(glInvalidateTexImage, mark_undefined, imported_texture(HISTORY_ARG(0)))}),
       follow_handover},
      {"gl-invalidation-takes-both-aspects", invalidation_hooks<invalidate_both_aspects>()},
      {"gl-query-result-unflushed",
       {HISTORY_QUERY_HOOKS(iv), HISTORY_QUERY_HOOKS(uiv), HISTORY_QUERY_HOOKS(i64v),
        HISTORY_QUERY_HOOKS(ui64v)},
       leave_results_behind}};
}

}  // namespace emulated::gl::history
