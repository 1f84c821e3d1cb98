#pragma once

#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "base/identity.h"
#include "vulkan/api.h"

namespace interop::vulkan {

inline constexpr const char* kValidationLayer = "VK_LAYER_KHRONOS_validation";

class Instance {
 public:
  // With `validate`, loads Khronos validation with its synchronisation checks. Throws CannotRun.
  explicit Instance(bool validate);

  [[nodiscard]] const std::vector<vk::raii::PhysicalDevice>& devices() const { return devices_; }
  // The warnings and errors that layers have reported since the last call.
  std::vector<std::string> take_messages();

 private:
  static VkBool32 on_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                             VkDebugUtilsMessageTypeFlagsEXT type,
                             const VkDebugUtilsMessengerCallbackDataEXT* data, void* self);

  std::mutex mutex_;
  std::vector<std::string> messages_;
  vk::raii::Context loader_;
  vk::raii::Instance instance_{nullptr};
  vk::raii::DebugUtilsMessengerEXT messenger_{nullptr};
  std::vector<vk::raii::PhysicalDevice> devices_;
};

std::set<std::string, std::less<>> extensions_of(const vk::raii::PhysicalDevice& device);
Identity identify(const vk::raii::PhysicalDevice& device);

}  // namespace interop::vulkan
