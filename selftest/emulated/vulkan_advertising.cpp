// What the emulated device says of itself.
#include <algorithm>
#include <vector>

#include "vulkan_layer.h"

namespace emulated::vulkan {
namespace {

void label(VkPhysicalDeviceProperties& properties) {
  const std::string name = fmt::format("emulated GPU over {}", properties.deviceName);
  name.copy(properties.deviceName, sizeof properties.deviceName - 1);
  properties.deviceName[std::min(name.size(), sizeof properties.deviceName - 1)] = 0;
}

void get_properties(VkPhysicalDevice physical, VkPhysicalDeviceProperties* properties) {
  NEXT(vkGetPhysicalDeviceProperties)(physical, properties);
  label(*properties);
}

void get_properties2(VkPhysicalDevice physical, VkPhysicalDeviceProperties2* properties) {
  NEXT(vkGetPhysicalDeviceProperties2)(physical, properties);
  label(properties->properties);
}

void get_memory_properties(VkPhysicalDevice physical,
                           VkPhysicalDeviceMemoryProperties* properties) {
  NEXT(vkGetPhysicalDeviceMemoryProperties)(physical, properties);
  properties->memoryTypeCount = 2;
  properties->memoryTypes[1] = properties->memoryTypes[0];
  properties->memoryTypes[kDeviceOnlyType].propertyFlags = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
}

void get_memory_properties2(VkPhysicalDevice physical,
                            VkPhysicalDeviceMemoryProperties2* properties) {
  get_memory_properties(physical, &properties->memoryProperties);
}

VkResult list_extensions(VkPhysicalDevice physical, const char* layer, std::uint32_t* count,
                         VkExtensionProperties* out) {
  std::uint32_t size = 0;
  if (layer != nullptr) {
    return NEXT(vkEnumerateDeviceExtensionProperties)(physical, layer, count, out);
  }
  NEXT(vkEnumerateDeviceExtensionProperties)(physical, nullptr, &size, nullptr);
  std::vector<VkExtensionProperties> all(size);
  NEXT(vkEnumerateDeviceExtensionProperties)(physical, nullptr, &size, all.data());
  std::erase_if(all, [](const auto& each) { return is_added(each.extensionName); });
  for (const AddedExtension& added : added_extensions()) {
    added.name.copy(all.emplace_back(VkExtensionProperties{.specVersion = 1}).extensionName,
                    VK_MAX_EXTENSION_NAME_SIZE - 1);
  }
  *count = out == nullptr ? all.size() : std::min<std::size_t>(*count, all.size());
  if (out != nullptr) {
    std::copy_n(all.begin(), *count, out);
  }
  return *count < all.size() ? VK_INCOMPLETE : VK_SUCCESS;
}

void get_semaphore_properties(VkPhysicalDevice /*physical*/,
                              const VkPhysicalDeviceExternalSemaphoreInfo* info,
                              VkExternalSemaphoreProperties* properties) {
  const bool offered = info->handleType == VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT ||
                       info->handleType == VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT;
  properties->compatibleHandleTypes = offered ? info->handleType : 0;
  properties->exportFromImportedHandleTypes = properties->compatibleHandleTypes;
  properties->externalSemaphoreFeatures = offered ? VK_EXTERNAL_SEMAPHORE_FEATURE_EXPORTABLE_BIT |
                                                        VK_EXTERNAL_SEMAPHORE_FEATURE_IMPORTABLE_BIT
                                                  : 0;
}

void get_fence_properties(VkPhysicalDevice /*physical*/,
                          const VkPhysicalDeviceExternalFenceInfo* info,
                          VkExternalFenceProperties* properties) {
  const bool offered = info->handleType == VK_EXTERNAL_FENCE_HANDLE_TYPE_SYNC_FD_BIT;
  properties->compatibleHandleTypes = offered ? info->handleType : 0;
  properties->exportFromImportedHandleTypes = 0;
  properties->externalFenceFeatures =
      offered ? VK_EXTERNAL_FENCE_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_FENCE_FEATURE_IMPORTABLE_BIT
              : 0;
}

VkResult get_image_properties(VkPhysicalDevice physical,
                              const VkPhysicalDeviceImageFormatInfo2* info,
                              VkImageFormatProperties2* properties) {
  const VkResult result =
      NEXT(vkGetPhysicalDeviceImageFormatProperties2)(physical, info, properties);
  auto* external = find_in_chain<VkExternalImageFormatProperties>(
      properties->pNext, VK_STRUCTURE_TYPE_EXTERNAL_IMAGE_FORMAT_PROPERTIES);
  if (external != nullptr) {  // the ledger does not follow an import into Vulkan
    external->externalMemoryProperties.exportFromImportedHandleTypes = 0;
  }
  if (external != nullptr && external->externalMemoryProperties.externalMemoryFeatures != 0 &&
      dedicated_only(info->format, VK_SAMPLE_COUNT_1_BIT)) {
    external->externalMemoryProperties.externalMemoryFeatures |=
        VK_EXTERNAL_MEMORY_FEATURE_DEDICATED_ONLY_BIT;
  }
  return result;
}

}  // namespace

// Images that hardware would keep metadata for, and one colour format to stand for the rest.
bool dedicated_only(VkFormat format, VkSampleCountFlagBits samples) {
  return samples != VK_SAMPLE_COUNT_1_BIT || format == VK_FORMAT_R16G16B16A16_SFLOAT ||
         format == VK_FORMAT_D24_UNORM_S8_UINT || format == VK_FORMAT_D32_SFLOAT;
}

std::span<const Hook> advertising_hooks() {
  static const std::array kHooks{
      VULKAN_HOOK(vkGetPhysicalDeviceProperties, get_properties),
      VULKAN_HOOK(vkGetPhysicalDeviceProperties2, get_properties2),
      VULKAN_HOOK(vkGetPhysicalDeviceMemoryProperties, get_memory_properties),
      VULKAN_HOOK(vkGetPhysicalDeviceMemoryProperties2, get_memory_properties2),
      VULKAN_HOOK(vkEnumerateDeviceExtensionProperties, list_extensions),
      VULKAN_HOOK(vkGetPhysicalDeviceExternalSemaphoreProperties, get_semaphore_properties),
      VULKAN_HOOK(vkGetPhysicalDeviceExternalFenceProperties, get_fence_properties),
      VULKAN_HOOK(vkGetPhysicalDeviceImageFormatProperties2, get_image_properties)};
  return kHooks;
}

}  // namespace emulated::vulkan
