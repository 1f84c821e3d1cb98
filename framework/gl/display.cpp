#include "gl/display.h"

#include <array>

#include "base/errors.h"

namespace interop::gl {
namespace {

bool client_has(const char* extension) {
  return epoxy_has_egl_extension(EGL_NO_DISPLAY, extension);
}

std::vector<EGLDeviceEXT> list_devices() {
  EGLint count = 0;
  if (!client_has("EGL_EXT_platform_device") ||
      !(client_has("EGL_EXT_device_enumeration") || client_has("EGL_EXT_device_base")) ||
      eglQueryDevicesEXT(0, nullptr, &count) == EGL_FALSE || count == 0) {
    return {};
  }
  std::vector<EGLDeviceEXT> devices(count);
  eglQueryDevicesEXT(count, devices.data(), &count);
  devices.resize(count);
  return devices;
}

bool is_gpu(EGLDeviceEXT device) {
  const char* extensions = eglQueryDeviceStringEXT(device, EGL_EXTENSIONS);
  return extensions != nullptr && epoxy_extension_in_string(extensions, "EGL_EXT_device_drm") &&
         !epoxy_extension_in_string(extensions, "EGL_MESA_device_software");
}

std::string render_node_of(EGLDeviceEXT device) {
  constexpr EGLint kRenderNodeFile = 0x3377;  // newer than some headers
  const char* extensions = eglQueryDeviceStringEXT(device, EGL_EXTENSIONS);
  const char* path = epoxy_extension_in_string(extensions, "EGL_EXT_device_drm_render_node")
                         ? eglQueryDeviceStringEXT(device, kRenderNodeFile)
                         : nullptr;
  return path != nullptr ? path : "";
}

}  // namespace

std::vector<std::unique_ptr<Display>> Display::open_all() {
  std::vector<std::unique_ptr<Display>> displays;
  if (!epoxy_has_egl() || !client_has("EGL_EXT_platform_base")) {
    return displays;
  }
  const auto try_open = [&](EGLenum platform, void* native) {
    EGLDisplay display = eglGetPlatformDisplayEXT(platform, native, nullptr);
    if (display != EGL_NO_DISPLAY && eglInitialize(display, nullptr, nullptr) == EGL_TRUE) {
      const bool on_gpu = native != nullptr && is_gpu(native);
      displays.push_back(
          std::make_unique<Display>(display, on_gpu, on_gpu ? render_node_of(native) : ""));
    }
  };
  for (EGLDeviceEXT device : list_devices()) {
    try_open(EGL_PLATFORM_DEVICE_EXT, device);
  }
  if (displays.empty() && client_has("EGL_MESA_platform_surfaceless")) {
    try_open(EGL_PLATFORM_SURFACELESS_MESA, nullptr);
  }
  return displays;
}

Display::~Display() {
  eglTerminate(display_);
}

bool Display::has(const char* extension) const {
  return epoxy_has_egl_extension(display_, extension);
}

void Display::require(const char* extension) const {
  require_named(has(extension), "EGL", extension);
}

void expect_egl_error(EGLint raised, EGLint due, std::string_view call) {
  if (raised != due) {
    throw Failure(wrong_error("EGL", call, egl_error_name(raised), egl_error_name(due)));
  }
}

std::string egl_error_name(EGLint error) {
  constexpr std::array kNames{
      "EGL_SUCCESS",      "EGL_NOT_INITIALIZED",     "EGL_BAD_ACCESS",
      "EGL_BAD_ALLOC",    "EGL_BAD_ATTRIBUTE",       "EGL_BAD_CONFIG",
      "EGL_BAD_CONTEXT",  "EGL_BAD_CURRENT_SURFACE", "EGL_BAD_DISPLAY",
      "EGL_BAD_MATCH",    "EGL_BAD_NATIVE_PIXMAP",   "EGL_BAD_NATIVE_WINDOW",
      "EGL_BAD_PARAMETER"};
  const auto index = static_cast<std::size_t>(error - EGL_SUCCESS);
  return index < kNames.size() ? kNames.at(index) : fmt::format("EGL error {:#x}", error);
}

}  // namespace interop::gl
