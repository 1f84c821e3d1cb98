#pragma once

#include <vector>

#include "base/fd.h"
#include "gl/context.h"
#include "gl/object.h"

namespace interop::gl {

inline constexpr std::string_view kNeedsSemaphores = "EXT_semaphore+EXT_semaphore_fd";

using SemaphoreName = Object<glGenSemaphoresEXT, glDeleteSemaphoresEXT>;

// NV_timeline_semaphore, which libepoxy does not know. Skips the case without the extension.
struct TimelineApi {
  static constexpr GLenum kType = 0x95B3;
  static constexpr GLint kBinary = 0x95B4;
  static constexpr GLint kTimeline = 0x95B5;
  static constexpr GLenum kValue = 0x9595;
  static constexpr GLenum kLargestDifference = 0x95B6;

  explicit TimelineApi(const Context& context);

  void (*create)(GLsizei count, GLuint* names) = nullptr;
  void (*set_parameter)(GLuint semaphore, GLenum name, const GLint* value) = nullptr;
  void (*get_parameter)(GLuint semaphore, GLenum name, GLint* value) = nullptr;
};

// The objects that a wait or a signal covers, with a layout for each texture.
struct Barriers {
  std::vector<GLuint> buffers;
  std::vector<GLuint> textures;
  std::vector<GLenum> layouts;
};

class Semaphore {
 public:
  // Imports an opaque fd, which GL then owns.
  Semaphore(Context& context, UniqueFd fd, bool timeline);

  [[nodiscard]] GLuint name() const { return name_.name(); }
  // In `context`, which must be current. `value` is for timelines.
  void wait(Context& context, const Barriers& barriers, std::uint64_t value) const;
  void signal(Context& context, const Barriers& barriers, std::uint64_t value) const;

  // Asking for errors waits for a driver's dispatch thread, which some cases must not do.
  bool checks_errors = true;

 private:
  void call(PFNGLWAITSEMAPHOREEXTPROC command, const Barriers& barriers, std::uint64_t value) const;

  SemaphoreName name_;
  bool timeline_;
};

}  // namespace interop::gl
