// Families of entry points, so that one handler stands before every way to the same driver path.
#pragma once

#include <algorithm>

#include "planted_history.h"

// Calls `handler(subject, command)`. The subject may name the call's arguments as HISTORY_ARG(n).
#define HISTORY_HOOK(name, handler, subject) \
  GL_HOOK(name, [](auto... all) { handler(subject, [&] { SOUND(name)(all...); }); })
// The same, for a DSA command whose first argument is a framebuffer.
#define HISTORY_FRAMEBUFFER_HOOK(name, handler, subject)           \
  GL_HOOK(name, [](GLuint framebuffer, auto... all) {              \
    with_framebuffer(GL_DRAW_FRAMEBUFFER, framebuffer, [&] {       \
      handler(subject, [&] { SOUND(name)(framebuffer, all...); }); \
    });                                                            \
  })
#define HISTORY_ARG(index) std::get<index>(std::tuple(all...))

namespace emulated::gl::history {

inline std::vector<Hook> joined(std::vector<Hook> first, const std::vector<Hook>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

// The subject is the type of the indices, or GL_NONE.
template <void (*Handler)(GLenum, const Command&)>
std::vector<Hook> draw_hooks() {
  return {HISTORY_HOOK(glDrawArrays, Handler, GL_NONE),
          HISTORY_HOOK(glDrawArraysInstanced, Handler, GL_NONE),
          HISTORY_HOOK(glDrawArraysIndirect, Handler, GL_NONE),
          HISTORY_HOOK(glMultiDrawArrays, Handler, GL_NONE),
          HISTORY_HOOK(glMultiDrawArraysIndirect, Handler, GL_NONE),
          HISTORY_HOOK(glDrawElements, Handler, HISTORY_ARG(2)),
          HISTORY_HOOK(glDrawElementsBaseVertex, Handler, HISTORY_ARG(2)),
          HISTORY_HOOK(glDrawElementsInstanced, Handler, HISTORY_ARG(2)),
          HISTORY_HOOK(glDrawElementsIndirect, Handler, HISTORY_ARG(1)),
          HISTORY_HOOK(glDrawRangeElements, Handler, HISTORY_ARG(4)),
          HISTORY_HOOK(glMultiDrawElements, Handler, HISTORY_ARG(2)),
          HISTORY_HOOK(glMultiDrawElementsIndirect, Handler, HISTORY_ARG(1))};
}

// Draws and dispatches.
template <void (*Handler)(GLenum, const Command&)>
std::vector<Hook> shader_hooks() {
  return joined(draw_hooks<Handler>(), {HISTORY_HOOK(glDispatchCompute, Handler, GL_NONE),
                                        HISTORY_HOOK(glDispatchComputeIndirect, Handler, GL_NONE)});
}

// What a clear without a scissor covers.
struct Cleared {
  Object colour{};
  Object depth{};
};

inline Cleared cleared_by_mask(GLbitfield mask, GLint draw_buffer = 0) {
  if (MESA(glIsEnabled)(GL_SCISSOR_TEST) == GL_TRUE) {
    return {};
  }
  return {attachment(GL_DRAW_FRAMEBUFFER,
                     (mask & GL_COLOR_BUFFER_BIT) != 0 ? draw_point(draw_buffer) : GL_NONE),
          attachment(GL_DRAW_FRAMEBUFFER,
                     (mask & GL_DEPTH_BUFFER_BIT) != 0 ? GL_DEPTH_ATTACHMENT : GL_NONE)};
}

template <typename... Values>
Cleared cleared_buffer(GLenum buffer, GLint draw_buffer, Values... /*values*/) {
  if (buffer == GL_STENCIL) {
    return {};
  }
  return cleared_by_mask(buffer == GL_COLOR ? GL_COLOR_BUFFER_BIT : GL_DEPTH_BUFFER_BIT,
                         draw_buffer);
}

inline Cleared cleared_texture(GLuint name, GLenum format) {
  return format == GL_DEPTH_COMPONENT || format == GL_DEPTH_STENCIL
             ? Cleared{.depth = imported_texture(name)}
             : Cleared{.colour = imported_texture(name)};
}

template <void (*Handler)(const Cleared&, const Command&)>
std::vector<Hook> clear_hooks() {
  return {HISTORY_HOOK(glClear, Handler, cleared_by_mask(all...)),
          HISTORY_HOOK(glClearBufferfv, Handler, cleared_buffer(all...)),
          HISTORY_HOOK(glClearBufferiv, Handler, cleared_buffer(all...)),
          HISTORY_HOOK(glClearBufferuiv, Handler, cleared_buffer(all...)),
          HISTORY_HOOK(glClearBufferfi, Handler, cleared_buffer(all...)),
          HISTORY_FRAMEBUFFER_HOOK(glClearNamedFramebufferfv, Handler, cleared_buffer(all...)),
          HISTORY_FRAMEBUFFER_HOOK(glClearNamedFramebufferiv, Handler, cleared_buffer(all...)),
          HISTORY_FRAMEBUFFER_HOOK(glClearNamedFramebufferuiv, Handler, cleared_buffer(all...)),
          HISTORY_FRAMEBUFFER_HOOK(glClearNamedFramebufferfi, Handler, cleared_buffer(all...)),
          HISTORY_HOOK(glClearTexImage, Handler, cleared_texture(HISTORY_ARG(0), HISTORY_ARG(2)))};
}

struct Upload {
  Object texture;
  bool whole;  // all of level 0
};

inline Upload upload_of(GLuint name, GLint level, GLuint width, GLuint height, GLuint depth) {
  const Object texture = imported_texture(name);
  return {texture, texture && level == 0 && width == texture.image().extent.width &&
                       height == texture.image().extent.height &&
                       depth == texture.image().extent.depth * texture.image().arrayLayers};
}

template <void (*Handler)(const Upload&, const Command&)>
std::vector<Hook> upload_hooks() {
  return {
      HISTORY_HOOK(glTexSubImage2D, Handler,
                   upload_of(bound_texture(HISTORY_ARG(0)), HISTORY_ARG(1), HISTORY_ARG(4),
                             HISTORY_ARG(5), 1)),
      HISTORY_HOOK(glTextureSubImage2D, Handler,
                   upload_of(HISTORY_ARG(0), HISTORY_ARG(1), HISTORY_ARG(4), HISTORY_ARG(5), 1)),
      HISTORY_HOOK(glTexSubImage3D, Handler,
                   upload_of(bound_texture(HISTORY_ARG(0)), HISTORY_ARG(1), HISTORY_ARG(5),
                             HISTORY_ARG(6), HISTORY_ARG(7))),
      HISTORY_HOOK(glTextureSubImage3D, Handler,
                   upload_of(HISTORY_ARG(0), HISTORY_ARG(1), HISTORY_ARG(5), HISTORY_ARG(6),
                             HISTORY_ARG(7)))};
}

}  // namespace emulated::gl::history
