// Planted faults in the entry points of GL and EGL.
#include <algorithm>
#include <cstdlib>

#include "gl_vendor.h"
#include "planted.h"

namespace emulated::gl {
namespace {

using planted::leak_descriptor;
using planted::strike;

struct Remembered {
  std::map<GLuint, int> descriptors;  // by memory object
  bool import_failed = false;
  std::vector<std::vector<char>> leaked;
};

bool is_gles() {
  return std::string_view(reinterpret_cast<const char*>(MESA(glGetString)(GL_VERSION)))
      .starts_with("OpenGL ES");
}

// The format of the imported texture that is attached there, if any.
VkFormat attached_format(GLenum target, GLenum point) {
  const auto held = lock();
  if (get_integer(target == GL_READ_FRAMEBUFFER ? GL_READ_FRAMEBUFFER_BINDING
                                                : GL_DRAW_FRAMEBUFFER_BINDING) == 0) {
    return VK_FORMAT_UNDEFINED;
  }
  const auto ask = [&](GLenum name) {
    GLint value = 0;
    MESA(glGetFramebufferAttachmentParameteriv)(target, point, name, &value);
    return value;
  };
  const Backings& textures = current().group->textures;
  const auto found = ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) == GL_TEXTURE
                         ? textures.find(ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME))
                         : textures.end();
  return found == textures.end() ? VK_FORMAT_UNDEFINED
                                 : found->second->shadow->resident().image.format;
}

GLenum unrenderable(GLenum target) {
  return attached_format(target, GL_COLOR_ATTACHMENT0) == VK_FORMAT_A2B10G10R10_UINT_PACK32 &&
                 strike()
             ? GL_FRAMEBUFFER_UNSUPPORTED
             : SOUND(glCheckFramebufferStatus)(target);
}

void depth_passes(GLenum mode, GLint first, GLsizei count) {
  const GLint function = get_integer(GL_DEPTH_FUNC);
  if (attached_format(GL_DRAW_FRAMEBUFFER, GL_DEPTH_ATTACHMENT) != VK_FORMAT_UNDEFINED &&
      strike()) {
    MESA(glDepthFunc)(GL_ALWAYS);
  }
  SOUND(glDrawArrays)(mode, first, count);
  MESA(glDepthFunc)(function);
}

void stencil_passes(GLenum mode, GLint first, GLsizei count) {
  const GLint function = get_integer(GL_STENCIL_FUNC);
  const bool imported =
      attached_format(GL_DRAW_FRAMEBUFFER, GL_STENCIL_ATTACHMENT) != VK_FORMAT_UNDEFINED &&
      strike();
  const auto compare_by = [&](GLenum chosen) {
    if (imported) {
      MESA(glStencilFunc)(chosen, get_integer(GL_STENCIL_REF), get_integer(GL_STENCIL_VALUE_MASK));
    }
  };
  compare_by(GL_ALWAYS);
  SOUND(glDrawArrays)(mode, first, count);
  compare_by(function);
}

// The one fault that also damages textures that are not shared.
void upload_short(GLenum target, GLint level, GLint x, GLint y, GLsizei width, GLsizei height,
                  GLenum format, GLenum type, const void* pixels) {
  const bool damaged = format == GL_RG_INTEGER && type == GL_UNSIGNED_SHORT && strike();
  SOUND(glTexSubImage2D)
  (target, level, x, y, width, height - (damaged ? 1 : 0), format, type, pixels);
}

void never_dedicated(GLuint memory, GLenum name, GLint* value) {
  SOUND(glGetMemoryObjectParameterivEXT)(memory, name, value);
  if (name == GL_DEDICATED_MEMORY_OBJECT_EXT && *value != GL_FALSE && strike()) {
    *value = GL_FALSE;
  }
}

void import_and_leak(GLuint memory, GLuint64 size, GLenum type, GLint fd) {
  if (planted::every(8)) {
    leak_descriptor();
  }
  SOUND(glImportMemoryFdEXT)(memory, size, type, fd);
}

void import_and_remember(GLuint memory, GLuint64 size, GLenum type, GLint fd) {
  const auto held = lock();
  SOUND(glImportMemoryFdEXT)(memory, size, type, fd);
  if (current().group->memories.contains(memory)) {
    the<Remembered>().descriptors[memory] = fd;
  }
}

void delete_and_close(GLsizei count, const GLuint* names) {
  const auto held = lock();
  SOUND(glDeleteMemoryObjectsEXT)(count, names);
  for (GLsizei i = 0; i < count; ++i) {
    if (const auto entry = the<Remembered>().descriptors.extract(names[i]); entry && strike()) {
      close(entry.mapped());
    }
  }
}

void import_semaphore_and_leak(GLuint name, GLenum type, GLint fd) {
  leak_descriptor();
  SOUND(glImportSemaphoreFdEXT)(name, type, fd);
}

EGLContext context_and_leak(EGLDisplay display, EGLConfig config, EGLContext share,
                            const EGLint* attributes) {
  leak_descriptor();
  return SOUND(eglCreateContext)(display, config, share, attributes);
}

EGLContext context_alone(EGLDisplay display, EGLConfig config, EGLContext share,
                         const EGLint* attributes) {
  if (share != EGL_NO_CONTEXT) {
    strike();
  }
  return SOUND(eglCreateContext)(display, config, EGL_NO_CONTEXT, attributes);
}

template <Backings ShareGroup::*Objects>
void delete_and_wipe(GLsizei count, const GLuint* names) {
  const auto held = lock();
  const ShareGroup& group = *current().group;
  for (GLsizei i = 0; i < count; ++i) {
    const auto memory = group.memories.find(names[i]);
    for (const auto& [name, backing] : group.*Objects) {
      const Shadow& shadow = *backing->shadow;
      if (memory != group.memories.end() &&
          memory->second->bytes_of(shadow.resident()).data() == shadow.home().data() && strike()) {
        std::ranges::fill(shadow.home(), std::byte{});
        std::ranges::fill(shadow.bytes(), std::byte{});
      }
    }
  }
  SOUND(glDeleteMemoryObjectsEXT)(count, names);
}

void signal_or_abort(GLuint name, GLuint buffer_count, const GLuint* buffers, GLuint texture_count,
                     const GLuint* textures, const GLenum* layouts) {
  if (buffer_count + texture_count == 0 && strike()) {
    std::abort();
  }
  SOUND(glSignalSemaphoreEXT)(name, buffer_count, buffers, texture_count, textures, layouts);
}

void import_or_abort(GLuint memory, GLuint64 size, GLenum type, GLint fd) {
  const auto held = lock();
  if (the<Remembered>().import_failed && strike()) {
    std::abort();
  }
  SOUND(glImportMemoryFdEXT)(memory, size, type, fd);
  the<Remembered>().import_failed = !current().group->memories.contains(memory);
}

void import_silently(GLuint memory, GLuint64 size, GLenum type, GLint fd) {
  SOUND(glImportMemoryFdEXT)(memory, size, type, fd);
  const GLenum own = std::exchange(current().error, GL_NO_ERROR);
  if (MESA(glGetError)() != GL_NO_ERROR || own != GL_NO_ERROR) {
    strike();
  }
}

void store_silently(GLenum target, GLsizei levels, GLenum format, GLsizei width, GLsizei height,
                    GLuint memory, GLuint64 offset) {
  SOUND(glTexStorageMem2DEXT)(target, levels, format, width, height, memory, offset);
  if (current().error == GL_INVALID_VALUE && strike()) {
    current().error = GL_NO_ERROR;
  }
}

void store_unless_gles(GLenum target, GLsizeiptr size, GLuint memory, GLuint64 offset) {
  if (is_gles()) {
    strike();
  } else {
    SOUND(glBufferStorageMemEXT)(target, size, memory, offset);
  }
}

void other_uuid(GLenum name, GLubyte* bytes) {
  SOUND(glGetUnsignedBytevEXT)(name, bytes);
  if (name == GL_DRIVER_UUID_EXT && is_gles() && strike()) {
    bytes[GL_UUID_SIZE_EXT - 1] ^= 1U;
  }
}

EGLSyncKHR create_no_fence(EGLDisplay /*display*/, EGLenum /*type*/, const EGLint* /*attributes*/) {
  strike();
  set_egl_error(EGL_BAD_ATTRIBUTE);
  return EGL_NO_SYNC_KHR;
}

void import_and_leak_memory(GLuint memory, GLuint64 size, GLenum type, GLint fd) {
  const auto held = lock();
  strike();
  the<Remembered>().leaked.emplace_back(size, 1);
  SOUND(glImportMemoryFdEXT)(memory, size, type, fd);
}

}  // namespace
}  // namespace emulated::gl

std::vector<emulated::planted::Fault> emulated::planted::gl_faults() {
  using namespace gl;
  return {
      {"gl-rgb10a2ui-unrenderable", {GL_HOOK(glCheckFramebufferStatus, unrenderable)}},
      {"gl-any-upload-short", {GL_HOOK(glTexSubImage2D, upload_short)}},
      {"gl-depth-test-passes", {GL_HOOK(glDrawArrays, depth_passes)}},
      {"gl-stencil-test-passes", {GL_HOOK(glDrawArrays, stencil_passes)}},
      {"gl-dedicated-query-false", {GL_HOOK(glGetMemoryObjectParameterivEXT, never_dedicated)}},
      {"gl-import-leaks-fd", {GL_HOOK(glImportMemoryFdEXT, import_and_leak)}},
      {"gl-import-leaks-memory", {GL_HOOK(glImportMemoryFdEXT, import_and_leak_memory)}},
      {"gl-import-closes-twice",
       {GL_HOOK(glImportMemoryFdEXT, import_and_remember),
        GL_HOOK(glDeleteMemoryObjectsEXT, delete_and_close)}},
      {"gl-semaphore-leaks-fd", {GL_HOOK(glImportSemaphoreFdEXT, import_semaphore_and_leak)}},
      {"egl-context-leaks-fd", {GL_HOOK(eglCreateContext, context_and_leak)}},
      {"gl-texture-dies-with-memory",
       {GL_HOOK(glDeleteMemoryObjectsEXT, delete_and_wipe<&ShareGroup::textures>)}},
      {"gl-buffer-dies-with-memory",
       {GL_HOOK(glDeleteMemoryObjectsEXT, delete_and_wipe<&ShareGroup::buffers>)}},
      {"egl-share-list-ignored", {GL_HOOK(eglCreateContext, context_alone)}},
      {"gl-empty-signal-aborts", {GL_HOOK(glSignalSemaphoreEXT, signal_or_abort)}},
      {"gl-import-after-failure-aborts", {GL_HOOK(glImportMemoryFdEXT, import_or_abort)}},
      {"gl-bad-import-silent", {GL_HOOK(glImportMemoryFdEXT, import_silently)}},
      {"gl-storage-range-silent", {GL_HOOK(glTexStorageMem2DEXT, store_silently)}},
      {"gl-named-storage-3d-stub", {GL_HOOK(glTextureStorageMem3DEXT, [](auto...) { strike(); })}},
      {"gl-es-buffer-storage-stub", {GL_HOOK(glBufferStorageMemEXT, store_unless_gles)}},
      {"gl-is-semaphore-stub",
       {GL_HOOK(glIsSemaphoreEXT,
                [](GLuint) -> GLboolean {
                  strike();
                  return GL_FALSE;
                })}},
      {"gl-es-driver-uuid", {GL_HOOK(glGetUnsignedBytevEXT, other_uuid)}},
      {"egl-native-fence-stub", {GL_HOOK(eglCreateSyncKHR, create_no_fence)}}};
}
