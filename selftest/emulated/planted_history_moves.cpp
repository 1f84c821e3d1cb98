// Planted faults in which GL gives an imported object new memory, which Vulkan knows nothing of.
#include "planted_history_hooks.h"

namespace emulated::gl::history {
namespace {

struct Placement {
  unsigned whole_uploads = 0;
  std::optional<std::uint64_t> moved_at;  // the version of the bytes that went along
  int earlier_handovers = 0;              // queued before the move, and not yet run
};

void move_away(const Object& object) {
  current().stream->finish(current().last_wait);
  const auto held = lock();
  Placement& placement = the<PerShadow<Placement>>().at(object);
  if (!placement.moved_at) {
    placement.moved_at = object.resident().version;
    placement.earlier_handovers = object.resident().unfinished - (object.shadow->used() ? 1 : 0);
  }
}

void stay_apart(const Crossing& crossing) {
  Placement* placement = the<PerShadow<Placement>>().find(crossing);
  if (placement == nullptr || !placement->moved_at) {
    return;
  }
  if (crossing.inward ? crossing.resident.version > *placement->moved_at
                      : placement->earlier_handovers-- <= 0) {
    std::ranges::copy(crossing.inward ? crossing.shadow : crossing.home, crossing.bytes.begin());
  }
}

void move_when_streamed(const Upload& upload, const Command& command) {
  command();
  if (upload.whole && ++the<PerShadow<Placement>>().at(upload.texture).whole_uploads == 8) {
    move_away(upload.texture);
  }
}

Object wholly_invalidated(GLuint name, GLintptr offset, GLsizeiptr length) {
  const Object buffer = imported_buffer(name);
  GLint64 size = 0;
  if (buffer) {
    MESA(glGetNamedBufferParameteri64v)(name, GL_BUFFER_SIZE, &size);
  }
  return offset == 0 && length == size ? buffer : Object{};
}

void move_after(const Object& object, const Command& command) {
  command();
  if (object) {
    move_away(object);
  }
}

template <typename Value>
Object rebased(GLuint name, GLenum parameter, Value value) {
  const Object texture = imported_texture(parameter == GL_TEXTURE_BASE_LEVEL ? name : 0);
  if (!texture || texture.image().mipLevels == 1) {
    return {};
  }
  // A shadow starts as zeros, and until GL has used it the driver has no layout to redo.
  MESA(glFinish)();
  const bool in_use = std::ranges::any_of(texture.shadow->bytes(),
                                          [](std::byte each) { return each != std::byte{}; });
  if constexpr (std::is_pointer_v<Value>) {
    return in_use && *value > 0 ? texture : Object{};
  } else {
    return in_use && value > 0 ? texture : Object{};
  }
}

}  // namespace

#define HISTORY_PARAMETER_HOOKS(type)                                                   \
  HISTORY_HOOK(glTexParameter##type, move_after,                                        \
               rebased(bound_texture(HISTORY_ARG(0)), HISTORY_ARG(1), HISTORY_ARG(2))), \
      HISTORY_HOOK(glTextureParameter##type, move_after, rebased(all...))

std::vector<Fault> move_faults() {
  return {{"gl-upload-moves-texture", upload_hooks<move_when_streamed>(), stay_apart},
          {"gl-base-level-moves-texture",
           {HISTORY_PARAMETER_HOOKS(i), HISTORY_PARAMETER_HOOKS(iv), HISTORY_PARAMETER_HOOKS(f)},
           stay_apart},
          {"gl-invalidation-moves-buffer",
           {HISTORY_HOOK(glInvalidateBufferData, move_after, imported_buffer(all...)),
            HISTORY_HOOK(glInvalidateBufferSubData, move_after, wholly_invalidated(all...))},
           stay_apart}};
}

}  // namespace emulated::gl::history
