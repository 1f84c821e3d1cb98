// What an emulated context says of itself.
#include "gl_vendor.h"

namespace emulated::gl {
namespace {

constexpr std::array kAdded{"GL_EXT_semaphore", "GL_EXT_semaphore_fd", "GL_NV_timeline_semaphore"};

struct Strings {
  std::set<std::string> kept;
};

const GLubyte* as_gl(const char* text) {
  return reinterpret_cast<const GLubyte*>(text);
}

const GLubyte* get_string(GLenum name) {
  if (name == GL_RENDERER) {
    return as_gl("emulated GPU over Mesa's software rasteriser");
  }
  const GLubyte* text = MESA(glGetString)(name);
  if (name != GL_EXTENSIONS || text == nullptr) {
    return text;
  }
  std::string all = reinterpret_cast<const char*>(text);
  for (const char* added : kAdded) {
    all += fmt::format("{}{}", all.ends_with(' ') ? "" : " ", added);
  }
  const auto held = lock();
  return as_gl(the<Strings>().kept.insert(all).first->c_str());
}

const char* get_egl_string(EGLDisplay display, EGLint name) {
  const char* text = MESA(eglQueryString)(display, name);
  if (text == nullptr || name != EGL_EXTENSIONS || display == EGL_NO_DISPLAY) {
    return text;
  }
  const auto held = lock();
  return the<Strings>()
      .kept.insert(fmt::format("EGL_ANDROID_native_fence_sync {}", text))
      .first->c_str();
}

const GLubyte* get_indexed_string(GLenum name, GLuint index) {
  const GLuint added =
      name == GL_EXTENSIONS ? index - get_integer(GL_NUM_EXTENSIONS) : kAdded.size();
  return added < kAdded.size() ? as_gl(kAdded.at(added)) : MESA(glGetStringi)(name, index);
}

void get_integers(GLenum name, GLint* values) {
  MESA(glGetIntegerv)(name, values);
  if (name == GL_NUM_EXTENSIONS) {
    *values += kAdded.size();
  }
}

void get_wide_integers(GLenum name, GLint64* values) {
  if (name == kLargestTimelineDifference) {
    *values = INT64_MAX;
  } else {
    MESA(glGetInteger64v)(name, values);
  }
}

}  // namespace

std::span<const Hook> advertising_hooks() {
  static const std::array kHooks{
      GL_HOOK(eglQueryString, get_egl_string), GL_HOOK(glGetString, get_string),
      GL_HOOK(glGetStringi, get_indexed_string), GL_HOOK(glGetIntegerv, get_integers),
      GL_HOOK(glGetInteger64v, get_wide_integers)};
  return kHooks;
}

}  // namespace emulated::gl
