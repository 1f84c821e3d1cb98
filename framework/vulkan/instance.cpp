#include "vulkan/instance.h"

#include <sys/sysmacros.h>

#include <utility>

#include "base/errors.h"
#include "trace/hooks.h"

namespace interop::vulkan {
namespace {

constexpr std::size_t kMostMessages = 20;

vk::raii::Context load_loader() {
  try {
    vk::raii::Context loader;
    // Vulkan-Hpp finds all other commands through this one, and offers no way to set it.
    auto& look_up =
        const_cast<PFN_vkGetInstanceProcAddr&>(loader.getDispatcher()->vkGetInstanceProcAddr);
    look_up = trace::wrap("vkGetInstanceProcAddr", look_up);
    return loader;
  } catch (const std::exception& error) {
    throw CannotRun(
        fmt::format("the Vulkan loader is missing (Debian: libvulkan1): {}", error.what()));
  }
}

vk::raii::Instance create_instance(const vk::raii::Context& loader, bool validate) {
  const vk::ApplicationInfo application{.pApplicationName = "interop-suite",
                                        .apiVersion = VK_API_VERSION_1_1};
  const std::array extensions{VK_EXT_DEBUG_UTILS_EXTENSION_NAME,
                              VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME};
  const auto synchronization = vk::ValidationFeatureEnableEXT::eSynchronizationValidation;
  const vk::ValidationFeaturesEXT features{.enabledValidationFeatureCount = 1,
                                           .pEnabledValidationFeatures = &synchronization};
  return {loader, vk::InstanceCreateInfo{.pNext = validate ? &features : nullptr,
                                         .pApplicationInfo = &application,
                                         .enabledLayerCount = validate ? 1U : 0U,
                                         .ppEnabledLayerNames = &kValidationLayer,
                                         .enabledExtensionCount = validate ? 2U : 1U,
                                         .ppEnabledExtensionNames = extensions.data()}};
}

}  // namespace

Instance::Instance(bool validate) : loader_(load_loader()) {
  try {
    instance_ = create_instance(loader_, validate);
    devices_ = instance_.enumeratePhysicalDevices();
  } catch (const vk::LayerNotPresentError&) {
    throw CannotRun("--validate needs Khronos validation (Debian: vulkan-validationlayers)");
  } catch (const vk::IncompatibleDriverError&) {
    return;  // no driver is installed, which the pairing report explains
  } catch (const vk::InitializationFailedError&) {
    return;  // drivers are installed, but none found a device
  }
  if (validate) {
    // The C structure, because the callback's C++ type differs between header versions.
    const VkDebugUtilsMessengerCreateInfoEXT info{
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                           VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        .pfnUserCallback = on_message,
        .pUserData = this};
    messenger_ = {instance_, reinterpret_cast<const vk::DebugUtilsMessengerCreateInfoEXT&>(info)};
  }
}

VkBool32 Instance::on_message(VkDebugUtilsMessageSeverityFlagBitsEXT /*severity*/,
                              VkDebugUtilsMessageTypeFlagsEXT /*type*/,
                              const VkDebugUtilsMessengerCallbackDataEXT* data, void* self) {
  auto& instance = *static_cast<Instance*>(self);
  const std::scoped_lock lock(instance.mutex_);
  if (instance.messages_.size() < kMostMessages) {
    instance.messages_.emplace_back(data->pMessage);
  }
  return VK_FALSE;
}

std::vector<std::string> Instance::take_messages() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(messages_, {});
}

std::set<std::string, std::less<>> extensions_of(const vk::raii::PhysicalDevice& device) {
  std::set<std::string, std::less<>> names;
  for (const auto& extension : device.enumerateDeviceExtensionProperties()) {
    names.emplace(extension.extensionName.data());
  }
  return names;
}

Identity identify(const vk::raii::PhysicalDevice& device) {
  const vk::PhysicalDeviceProperties properties = device.getProperties();
  Identity identity{.name = properties.deviceName.data(),
                    .driver = fmt::format("version {:#x}", properties.driverVersion),
                    .software = properties.deviceType == vk::PhysicalDeviceType::eCpu};
  if (properties.apiVersion < VK_API_VERSION_1_1) {
    identity.unusable = "it lacks Vulkan 1.1";
    return identity;
  }
  const auto ids =
      device.getProperties2<vk::PhysicalDeviceProperties2, vk::PhysicalDeviceIDProperties>()
          .get<vk::PhysicalDeviceIDProperties>();
  identity.device_uuids = {ids.deviceUUID};
  identity.driver_uuid = ids.driverUUID;
  if (extensions_of(device).contains(VK_KHR_DRIVER_PROPERTIES_EXTENSION_NAME)) {
    const auto driver =
        device.getProperties2<vk::PhysicalDeviceProperties2, vk::PhysicalDeviceDriverProperties>()
            .get<vk::PhysicalDeviceDriverProperties>();
    identity.driver = fmt::format("{} {}", driver.driverName.data(), driver.driverInfo.data());
  }
  if (extensions_of(device).contains(VK_EXT_PHYSICAL_DEVICE_DRM_EXTENSION_NAME)) {
    const auto drm =
        device.getProperties2<vk::PhysicalDeviceProperties2, vk::PhysicalDeviceDrmPropertiesEXT>()
            .get<vk::PhysicalDeviceDrmPropertiesEXT>();
    identity.render_node = drm.hasRender != 0 ? makedev(drm.renderMajor, drm.renderMinor) : 0;
  }
  return identity;
}

}  // namespace interop::vulkan
