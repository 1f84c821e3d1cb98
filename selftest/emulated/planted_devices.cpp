// Planted in how the devices are found and paired.
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include <algorithm>

#include "gl_vendor.h"
#include "planted.h"
#include "vulkan_layer.h"

namespace emulated::planted {
namespace {

// Any character device can stand for a render node, since pairing only compares their numbers.
constexpr const char* kNode = "/dev/null";
constexpr EGLint kRenderNodeFile = 0x3377;

const char* name_node_in_egl(EGLDeviceEXT /*device*/, EGLint name) {
  return name == kRenderNodeFile ? kNode : "EGL_EXT_device_drm EGL_EXT_device_drm_render_node";
}

VkResult list_drm_extension(VkPhysicalDevice physical, const char* layer, std::uint32_t* count,
                            VkExtensionProperties* out) {
  if (layer != nullptr) {
    return SOUND(vkEnumerateDeviceExtensionProperties)(physical, layer, count, out);
  }
  std::uint32_t others = *count - 1;
  const VkResult result =
      SOUND(vkEnumerateDeviceExtensionProperties)(physical, layer, &others, out);
  if (out != nullptr) {
    out[others] = {VK_EXT_PHYSICAL_DEVICE_DRM_EXTENSION_NAME, 1};
  }
  *count = others + 1;
  return result;
}

template <bool OtherDriver>
void name_node_in_vulkan(VkPhysicalDevice physical, VkPhysicalDeviceProperties2* properties) {
  SOUND(vkGetPhysicalDeviceProperties2)(physical, properties);
  auto* drm = vulkan::find_in_chain<VkPhysicalDeviceDrmPropertiesEXT>(
      properties->pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRM_PROPERTIES_EXT);
  if (struct stat node{}; drm != nullptr && stat(kNode, &node) == 0) {
    drm->hasRender = VK_TRUE;
    drm->renderMajor = major(node.st_rdev);
    drm->renderMinor = minor(node.st_rdev);
  }
  auto* driver = vulkan::find_in_chain<VkPhysicalDeviceDriverProperties>(
      properties->pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES);
  if (OtherDriver && driver != nullptr) {
    std::ranges::copy("2023.Q4.1 (another vendor's)", driver->driverInfo);
  }
}

template <bool OtherDriver = false>
std::vector<Hook> on_one_node(Hook more) {
  return {more, GL_HOOK(eglQueryDeviceStringEXT, name_node_in_egl),
          VULKAN_HOOK(vkEnumerateDeviceExtensionProperties, list_drm_extension),
          VULKAN_HOOK(vkGetPhysicalDeviceProperties2, name_node_in_vulkan<OtherDriver>)};
}

void flip_device_uuid(GLenum name, GLuint index, GLubyte* bytes) {
  SOUND(glGetUnsignedBytei_vEXT)(name, index, bytes);
  if (name == GL_DEVICE_UUID_EXT && strike()) {
    bytes[0] ^= 1U;
  }
}

void flip_driver_uuid(GLenum name, GLubyte* bytes) {
  SOUND(glGetUnsignedBytevEXT)(name, bytes);
  if (name == GL_DRIVER_UUID_EXT && strike()) {
    bytes[0] ^= 1U;
  }
}

void count_no_device(GLenum name, GLint* values) {
  SOUND(glGetIntegerv)(name, values);
  if (name == GL_NUM_DEVICE_UUIDS_EXT && strike()) {
    *values = 0;
  }
}

// Mesa's surfaceless display stands for that of the one platform, so no server is needed.
template <EGLenum Platform>
std::vector<Hook> only_platform() {
  const auto open = [](EGLenum platform, void* /*native*/, const EGLAttrib* attributes) {
    return platform == Platform && strike()
               ? SOUND(eglGetPlatformDisplay)(EGL_PLATFORM_SURFACELESS_MESA, nullptr, attributes)
               : EGL_NO_DISPLAY;
  };
  return {GL_HOOK(eglGetPlatformDisplay, open)};
}

}  // namespace

std::vector<Fault> device_faults() {
  return {
      {"gl-device-uuid-one-bit", on_one_node(GL_HOOK(glGetUnsignedBytei_vEXT, flip_device_uuid))},
      {"gl-driver-uuid-one-bit", on_one_node(GL_HOOK(glGetUnsignedBytevEXT, flip_driver_uuid))},
      {"gl-device-uuid-missing", on_one_node(GL_HOOK(glGetIntegerv, count_no_device))},
      {"gl-of-another-driver", on_one_node<true>(GL_HOOK(glGetUnsignedBytevEXT, flip_driver_uuid))},
      {"egl-only-wayland", only_platform<EGL_PLATFORM_WAYLAND_KHR>()},
      {"egl-only-default-display", only_platform<EGL_NONE>()}};
}

}  // namespace emulated::planted
