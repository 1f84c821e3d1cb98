// One run of a step's states and command, on the imported object or on its twin.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "gl/buffer.h"
#include "gl/patches.h"
#include "twins/state.h"

namespace interop::twins {

// The commands for buffers use this much of one.
inline constexpr std::size_t kBufferBytes = 4096;

#define TWIN_NAMED(parameter) ::interop::twins::Named(parameter, #parameter)
using Named = std::pair<GLenum, std::string_view>;

struct Trial {
  gl::Context& context;
  const std::vector<const State*>& states;
  const Patch& data;  // for the step's box
  gl::Texture* texture = nullptr;
  gl::Buffer* buffer = nullptr;
  float reference = 0;  // for a comparison of depth

  // What states choose for the command.
  std::string defines{};
  GLuint sampler = 0;
  struct Elements {
    GLenum format = GL_RGBA;  // of a vertex: its size
    GLenum type = GL_UNSIGNED_BYTE;
    GLsizei stride = 4;
  } elements{};
  void* memory = nullptr;  // of a pixel transfer

  // What must agree, besides errors and the object's contents.
  std::optional<Texels> result{};
  bool came_to_nothing = false;  // and so two results would agree without proving anything
  double slack = 0;              // for a result that is computed, and so not invariant
  std::vector<std::pair<std::string_view, GLint64>> answers{};

  std::vector<std::function<void()>> undoing{};

  [[nodiscard]] bool has(std::string_view state) const;
  [[nodiscard]] gl::Box box() const { return gl::box_of(*texture, data); }
  [[nodiscard]] GLuint name() const {
    return texture != nullptr ? texture->name() : buffer->name();
  }
  // Each lasts until the trial ends.
  void undo(std::function<void()> action) { undoing.push_back(std::move(action)); }
  void enable(GLenum capability);
  void bind_buffer(GLenum target, GLuint buffer_name);
  template <typename Object, typename... Arguments>
  Object& keep(Arguments&&... arguments) {
    const auto object = std::make_shared<Object>(std::forward<Arguments>(arguments)...);
    undo([object] {});
    return *object;
  }

  // With the state "through_views", goes on with a view of a view. Each leaves out up to one of
  // the levels and layers before these. Returns what they are in that view.
  std::pair<unsigned, unsigned> enter_views(unsigned level, unsigned layer);
  void apply_states();
  // The step's command, or else that one.
  void issue(void (*by_default)(Trial&));
  void finish();
};

// The bytes of any buffer, also one that cannot be mapped.
Texels contents_of(const gl::Buffer& buffer, std::size_t size);

}  // namespace interop::twins
