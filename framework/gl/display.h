#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "base/gbm_device.h"
#include "gl/api.h"

namespace interop::gl {

// An initialised headless EGL display.
class Display {
 public:
  // The displays of the first platform that has any: device, surfaceless, GBM, Wayland, default.
  static std::vector<std::unique_ptr<Display>> open_all(
      const std::function<std::vector<GbmDevice>()>& open_gbm_devices = {});

  // It keeps `native` alive.
  Display(EGLDisplay initialised, std::string render_node, bool on_gpu,
          std::shared_ptr<void> native)
      : display_(initialised),
        on_gpu_(on_gpu),
        render_node_(std::move(render_node)),
        native_(std::move(native)) {}
  Display(const Display&) = delete;
  Display& operator=(const Display&) = delete;
  ~Display();

  [[nodiscard]] EGLDisplay handle() const { return display_; }
  // False also where EGL does not tell.
  [[nodiscard]] bool on_gpu() const { return on_gpu_; }
  // Its path; empty where EGL does not tell.
  [[nodiscard]] const std::string& render_node() const { return render_node_; }
  // For a display whose UUIDs are not Vulkan's: its contexts then deny the extensions that need
  // them.
  void withhold_opaque_fds() { withholds_opaque_fds_ = true; }
  [[nodiscard]] bool withholds_opaque_fds() const { return withholds_opaque_fds_; }
  [[nodiscard]] bool has(const char* extension) const;
  // Skips the case if the extension is missing.
  void require(const char* extension) const;

 private:
  EGLDisplay display_;
  bool on_gpu_;
  std::string render_node_;
  std::shared_ptr<void> native_;
  bool withholds_opaque_fds_ = false;
};

// Fails the case unless they are the same.
void expect_egl_error(EGLint raised, EGLint due, std::string_view call);
std::string egl_error_name(EGLint error);

}  // namespace interop::gl
