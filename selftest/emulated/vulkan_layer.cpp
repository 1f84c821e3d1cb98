// The layer's place in the loader's chain.
#include "vulkan_layer.h"

#include <vulkan/vk_layer.h>

#include <algorithm>
#include <cstring>
#include <set>
#include <unordered_map>
#include <vector>

#include "planted.h"

namespace emulated::vulkan {
namespace {

// There is one driver below, so one set of functions serves every instance and device.
struct Chain {
  PFN_vkGetInstanceProcAddr instance_function = nullptr;
  PFN_vkGetDeviceProcAddr device_function = nullptr;
  std::map<VkDevice, std::set<std::string, std::less<>>> enabled;  // extensions
  VkPhysicalDevice physical = VK_NULL_HANDLE;
  std::unordered_map<std::string_view, PFN_vkVoidFunction> known;
};

template <typename LinkInfo>
auto take_link(const void* chain, VkStructureType type) {
  auto* info = find_in_chain<LinkInfo>(chain, type);
  while (info->function != VK_LAYER_LINK_INFO) {
    info = find_in_chain<LinkInfo>(info->pNext, type);
  }
  return std::exchange(info->u.pLayerInfo, info->u.pLayerInfo->pNext);
}

VkResult create_instance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* allocator,
                         VkInstance* instance) {
  const auto held = lock();
  auto& chain = the<Chain>();
  chain.instance_function = take_link<VkLayerInstanceCreateInfo>(
                                info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO)
                                ->pfnNextGetInstanceProcAddr;
  const VkResult result = reinterpret_cast<PFN_vkCreateInstance>(
      chain.instance_function(nullptr, "vkCreateInstance"))(info, allocator, instance);
  if (result == VK_SUCCESS) {
    // Once the instance is complete, the loader answers for some of these with the top of the
    // chain.
    chain.known.clear();
    for (const char* name :
         {"vkCreateDevice", "vkEnumerateDeviceExtensionProperties", "vkGetPhysicalDeviceProperties",
          "vkGetPhysicalDeviceProperties2", "vkGetPhysicalDeviceMemoryProperties",
          "vkGetPhysicalDeviceFormatProperties", "vkGetPhysicalDeviceImageFormatProperties2"}) {
      chain.known[name] = chain.instance_function(*instance, name);
    }
  }
  return result;
}

VkResult create_device(VkPhysicalDevice physical, const VkDeviceCreateInfo* info,
                       const VkAllocationCallbacks* allocator, VkDevice* device) {
  const auto held = lock();
  auto& chain = the<Chain>();
  chain.device_function =
      take_link<VkLayerDeviceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO)
          ->pfnNextGetDeviceProcAddr;
  std::vector<const char*> extensions(info->ppEnabledExtensionNames,
                                      info->ppEnabledExtensionNames + info->enabledExtensionCount);
  const std::set<std::string, std::less<>> enabled(extensions.begin(), extensions.end());
  std::erase_if(extensions, is_added);
  VkDeviceCreateInfo below = *info;
  below.enabledExtensionCount = extensions.size();
  below.ppEnabledExtensionNames = extensions.data();
  const VkResult result = NEXT(vkCreateDevice)(physical, &below, allocator, device);
  if (result == VK_SUCCESS) {
    chain.enabled[*device] = enabled;
    chain.physical = physical;
  }
  return result;
}

void destroy_device(VkDevice device, const VkAllocationCallbacks* allocator) {
  const auto held = lock();
  NEXT(vkDestroyDevice)(device, allocator);
  the<Chain>().enabled.erase(device);
}

PFN_vkVoidFunction get_instance_function(VkInstance instance, const char* name);
PFN_vkVoidFunction get_device_function(VkDevice device, const char* name);

PFN_vkVoidFunction hooked(const char* name, PFN_vkVoidFunction below) {
  static const std::array kOwn{VULKAN_HOOK(vkGetInstanceProcAddr, get_instance_function),
                               VULKAN_HOOK(vkGetDeviceProcAddr, get_device_function),

                               VULKAN_HOOK(vkCreateDevice, create_device),
                               VULKAN_HOOK(vkDestroyDevice, destroy_device)};
  // A command that became core has two names.
  const std::string_view full = name;
  const std::string_view core = full.ends_with("KHR") ? full.substr(0, full.size() - 3) : full;
  for (const auto hooks : {std::span<const Hook>(kOwn), advertising_hooks(), memory_hooks(),
                           command_hooks(), queue_hooks()}) {
    for (const std::string_view spelling : {full, core}) {
      if (void* hook = find_hook(hooks, spelling); hook != nullptr && below != nullptr) {
        return reinterpret_cast<PFN_vkVoidFunction>(planted::intercept(core, hook));
      }
    }
  }
  return reinterpret_cast<PFN_vkVoidFunction>(
      planted::intercept(full, reinterpret_cast<void*>(below)));
}

PFN_vkVoidFunction get_instance_function(VkInstance instance, const char* name) {
  if (std::strcmp(name, "vkCreateInstance") == 0) {
    return reinterpret_cast<PFN_vkVoidFunction>(create_instance);
  }
  const auto held = lock();
  for (const AddedExtension& added : added_extensions()) {
    if (void* hook = find_hook(added.hooks, name)) {
      return reinterpret_cast<PFN_vkVoidFunction>(hook);
    }
  }
  const auto below = the<Chain>().instance_function;
  return hooked(name, below != nullptr ? below(instance, name) : nullptr);
}

PFN_vkVoidFunction get_device_function(VkDevice device, const char* name) {
  const auto held = lock();
  for (const AddedExtension& added : added_extensions()) {
    if (void* hook = find_hook(added.hooks, name)) {
      return the<Chain>().enabled[device].contains(added.name)
                 ? reinterpret_cast<PFN_vkVoidFunction>(planted::intercept(name, hook))
                 : nullptr;
    }
  }
  return hooked(name, the<Chain>().device_function(device, name));
}

}  // namespace

PFN_vkVoidFunction next_function(const char* name) {
  const auto held = lock();
  auto& chain = the<Chain>();
  PFN_vkVoidFunction& function = chain.known[name];
  for (const auto& device : chain.enabled) {
    function = function != nullptr ? function : chain.device_function(device.first, name);
  }
  return function;
}

bool is_added(std::string_view extension) {
  return std::ranges::count(added_extensions(), extension, &AddedExtension::name) != 0;
}

VkPhysicalDevice physical_device() {
  return the<Chain>().physical;
}

}  // namespace emulated::vulkan

extern "C" __attribute__((visibility("default"))) VkResult vkNegotiateLoaderLayerInterfaceVersion(
    VkNegotiateLayerInterface* pVersionStruct) {
  pVersionStruct->loaderLayerInterfaceVersion = 2;
  pVersionStruct->pfnGetInstanceProcAddr = emulated::vulkan::get_instance_function;
  pVersionStruct->pfnGetDeviceProcAddr = emulated::vulkan::get_device_function;
  pVersionStruct->pfnGetPhysicalDeviceProcAddr = nullptr;
  return VK_SUCCESS;
}
