// The library's place between GLVND and Mesa, and its contexts.
#include "gl_vendor.h"

#include <unordered_map>

#include "../mesa_vendor.h"
#include "planted.h"

namespace emulated::gl {
namespace {

struct Vendor {
  const __EGLapiExports* glvnd = nullptr;
  void* (*mesa)(const char*) = nullptr;
  std::unordered_map<std::string_view, void*> known;
  std::map<EGLContext, Context> contexts;
};

EGLContext create_context(EGLDisplay display, EGLConfig config, EGLContext share,
                          const EGLint* attributes) {
  EGLContext context = MESA(eglCreateContext)(display, config, share, attributes);
  if (context != EGL_NO_CONTEXT) {
    const auto held = lock();
    auto& contexts = the<Vendor>().contexts;
    contexts.insert_or_assign(context,
                              Context{share != EGL_NO_CONTEXT ? contexts.at(share).group
                                                              : std::make_shared<ShareGroup>()});
  }
  return context;
}

EGLBoolean destroy_context(EGLDisplay display, EGLContext context) {
  const EGLBoolean result = MESA(eglDestroyContext)(display, context);
  const auto held = lock();
  if (context != the<Vendor>().glvnd->getCurrentContext()) {
    the<Vendor>().contexts.erase(context);
  }
  return result;
}

GLenum get_error() {
  const GLenum own = std::exchange(current().error, GL_NO_ERROR);
  return own != GL_NO_ERROR ? own : MESA(glGetError)();
}

void* get_function(const char* name) {
  static const std::array kOwn{GL_HOOK(eglCreateContext, create_context),
                               GL_HOOK(eglDestroyContext, destroy_context),
                               GL_HOOK(glGetError, get_error)};
  // GLES has some commands only under an extension's name.
  std::string_view spelling = name;
  for (const std::string_view core : {"glTextureView", "glClearTexImage", "glClearTexSubImage"}) {
    spelling = spelling.starts_with(core) ? core : spelling;
  }
  for (const auto hooks : {std::span<const Hook>(kOwn), advertising_hooks(), memory_hooks(),
                           use_hooks(), semaphore_hooks(), fence_hooks()}) {
    if (void* hook = find_hook(hooks, spelling)) {
      return planted::intercept(spelling, hook);
    }
  }
  return planted::intercept(name, the<Vendor>().mesa(name));
}

}  // namespace

void* mesa_function(const char* name) {
  const auto held = lock();
  void*& function = the<Vendor>().known[name];
  return function != nullptr ? function : function = the<Vendor>().mesa(name);
}

bool has_context() {
  return the<Vendor>().glvnd->getCurrentContext() != EGL_NO_CONTEXT;
}

Context& current() {
  const auto held = lock();
  return the<Vendor>().contexts.at(the<Vendor>().glvnd->getCurrentContext());
}

GLint get_integer(GLenum name) {
  GLint value = 0;
  MESA(glGetIntegerv)(name, &value);
  return value;
}

void raise(GLenum error) {
  GLenum& pending = current().error;
  pending = pending != GL_NO_ERROR ? pending : error;
}

EGLBoolean set_egl_error(EGLint error) {
  the<Vendor>().glvnd->setEGLError(error);
  return error == EGL_SUCCESS ? EGL_TRUE : EGL_FALSE;
}

bool raise_complaint() {
  const std::string complaint = take_complaint();
  if (!complaint.empty()) {
    MESA(glDebugMessageInsert)
    (GL_DEBUG_SOURCE_THIRD_PARTY, GL_DEBUG_TYPE_ERROR, 0, GL_DEBUG_SEVERITY_HIGH, -1,
     complaint.c_str());
    raise(GL_INVALID_OPERATION);
  }
  return !complaint.empty();
}

}  // namespace emulated::gl

// NOLINTNEXTLINE(bugprone-reserved-identifier): GLVND's name
extern "C" __attribute__((visibility("default"))) EGLBoolean __egl_Main(
    uint32_t version, const __EGLapiExports* exports, __EGLvendorInfo* vendor,
    __EGLapiImports* imports) {
  if (!start_mesa_vendor(version, exports, vendor, imports)) {
    return EGL_FALSE;
  }
  auto& state = emulated::the<emulated::gl::Vendor>();
  state.glvnd = exports;
  state.mesa = std::exchange(imports->getProcAddress, emulated::gl::get_function);
  imports->getPlatformDisplay =
      reinterpret_cast<decltype(imports->getPlatformDisplay)>(emulated::planted::intercept(
          "eglGetPlatformDisplay", reinterpret_cast<void*>(imports->getPlatformDisplay)));
  return EGL_TRUE;
}
