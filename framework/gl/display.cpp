#include "gl/display.h"

#include <algorithm>
#include <array>

#include "base/errors.h"

namespace interop::gl {
namespace {

bool client_has(const char* extension) {
  return epoxy_has_egl_extension(EGL_NO_DISPLAY, extension);
}

std::vector<EGLDeviceEXT> list_devices() {
  EGLint count = 0;
  if (!client_has("EGL_EXT_platform_base") || !client_has("EGL_EXT_platform_device") ||
      !(client_has("EGL_EXT_device_enumeration") || client_has("EGL_EXT_device_base")) ||
      eglQueryDevicesEXT(0, nullptr, &count) == EGL_FALSE || count == 0) {
    return {};
  }
  std::vector<EGLDeviceEXT> devices(count);
  eglQueryDevicesEXT(count, devices.data(), &count);
  devices.resize(count);
  return devices;
}

EGLDisplay display_on(EGLenum platform, void* native) {
  return eglGetPlatformDisplayEXT(platform, native, nullptr);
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

std::vector<std::unique_ptr<Display>> Display::open_all(
    const std::function<std::vector<GbmDevice>()>& open_gbm_devices) {
  std::vector<std::unique_ptr<Display>> displays;
  if (!epoxy_has_egl()) {
    return displays;
  }
  const auto try_open = [&](EGLDisplay display, std::string render_node = {}, bool on_gpu = false,
                            std::shared_ptr<void> native = {}) {
    if (display != EGL_NO_DISPLAY && eglInitialize(display, nullptr, nullptr) == EGL_TRUE) {
      displays.push_back(
          std::make_unique<Display>(display, std::move(render_node), on_gpu, std::move(native)));
    }
  };
  const auto falls_back_on = [&](std::initializer_list<const char*> extensions) {
    return displays.empty() && client_has("EGL_EXT_platform_base") &&
           std::ranges::any_of(extensions, client_has);
  };
  for (EGLDeviceEXT device : list_devices()) {
    const bool on_gpu = is_gpu(device);
    try_open(display_on(EGL_PLATFORM_DEVICE_EXT, device), on_gpu ? render_node_of(device) : "",
             on_gpu);
  }
  if (falls_back_on({"EGL_MESA_platform_surfaceless"})) {
    try_open(display_on(EGL_PLATFORM_SURFACELESS_MESA, nullptr));
  }
  if (open_gbm_devices && falls_back_on({"EGL_KHR_platform_gbm", "EGL_MESA_platform_gbm"})) {
    for (const GbmDevice& device : open_gbm_devices()) {
      try_open(display_on(EGL_PLATFORM_GBM_KHR, device.handle.get()), device.render_node, true,
               device.handle);
    }
  }
  if (falls_back_on({"EGL_KHR_platform_wayland", "EGL_EXT_platform_wayland"})) {
    try_open(display_on(EGL_PLATFORM_WAYLAND_KHR, nullptr));
  }
  if (displays.empty()) {
    // By libepoxy's name, since the trace cannot print a native display.
    try_open(epoxy_eglGetDisplay(EGL_DEFAULT_DISPLAY));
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
