#pragma once

#include <memory>
#include <string>
#include <vector>

#include "gl/api.h"

namespace interop::gl {

// An initialised headless EGL display.
class Display {
 public:
  // Every display of the device platform, or else the surfaceless one.
  static std::vector<std::unique_ptr<Display>> open_all();

  explicit Display(EGLDisplay initialised) : display_(initialised) {}
  Display(const Display&) = delete;
  Display& operator=(const Display&) = delete;
  ~Display();

  [[nodiscard]] EGLDisplay handle() const { return display_; }
  [[nodiscard]] bool has(const char* extension) const;
  // Skips the case if the extension is missing.
  void require(const char* extension) const;

 private:
  EGLDisplay display_;
};

std::string egl_error_name(EGLint error);

}  // namespace interop::gl
