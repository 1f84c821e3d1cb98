// The GLVND vendor library's state, and its way down to Mesa.
#pragma once

#define EGL_NO_X11
#define GL_GLEXT_PROTOTYPES
#define EGL_EGLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <GL/glext.h>

#include <map>
#include <set>

#include "process.h"
#include "shadow.h"

namespace emulated::gl {

void* mesa_function(const char* name);

#define MESA(name) reinterpret_cast<decltype(&(name))>(::emulated::gl::mesa_function(#name))
#define GL_HOOK(name, function)                                                 \
  Hook {                                                                        \
#name, reinterpret_cast < void*>(static_cast <decltype(&(name))>(function)) \
  }

// NV_timeline_semaphore.
inline constexpr GLenum kSemaphoreType = 0x95B3;
inline constexpr GLint kBinarySemaphore = 0x95B4;
inline constexpr GLint kTimelineSemaphore = 0x95B5;
inline constexpr GLenum kTimelineValue = 0x9595;
inline constexpr GLenum kLargestTimelineDifference = 0x95B6;

// A texture's or a buffer's shadow, and the memory object through which Mesa sees it.
struct Backing {
  std::shared_ptr<Shadow> shadow;
  GLuint memory = 0;
};

struct Semaphore {
  std::shared_ptr<Payload> payload;
  GLint type = kBinarySemaphore;
  GLuint64 value = 0;
};

using Backings = std::map<GLuint, std::shared_ptr<Backing>>;

struct ShareGroup {
  std::map<GLuint, std::shared_ptr<Exported>> memories;
  Backings textures;
  Backings buffers;
  std::map<GLuint, Semaphore> semaphores;
  GLuint last_semaphore = 0;
  GLuint retired_memory = 0;  // of the texture or buffer that was deleted last
};

struct Context {
  std::shared_ptr<ShareGroup> group;
  std::shared_ptr<Stream> stream = Stream::create();
  std::uint64_t last_wait = 0;               // a ticket of the stream
  std::set<std::shared_ptr<Shadow>> used{};  // since the last glFinish
  GLenum error = GL_NO_ERROR;
};

bool has_context();
Context& current();
GLint get_integer(GLenum name);
GLuint bound_texture(GLenum target);
GLuint bound_buffer(GLenum target);

void raise(GLenum error);
// Turns a broken rule into a GL error. Returns whether there was one.
bool raise_complaint();

// Before a command reads or writes the object, if it is shared.
void use(const Backings& backings, GLuint name);
// Queues the writing back of all that the context has used, as a flush of a GPU's caches.
void write_back_used();
// For eglGetError(). Returns whether it is EGL_SUCCESS.
EGLBoolean set_egl_error(EGLint error);

std::span<const Hook> fence_hooks();
std::span<const Hook> advertising_hooks();
std::span<const Hook> memory_hooks();
std::span<const Hook> use_hooks();
std::span<const Hook> semaphore_hooks();

}  // namespace emulated::gl
