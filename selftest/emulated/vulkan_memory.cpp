// Shared images, buffers and their allocations.
#include "vulkan_layer.h"

namespace emulated::vulkan {
namespace {

struct Allocation {
  std::uint32_t type = 0;
  bool dedicated = false;
  std::shared_ptr<Exported> exported{};
};

struct Objects {
  std::map<VkDeviceMemory, Allocation> allocations;
  std::map<VkImage, VkImageCreateInfo> shared_images;
  std::map<const void*, Tenancy> tenancies;
};

VkImageUsageFlags supported_usage(const VkImageCreateInfo& info) {
  VkFormatProperties properties{};
  NEXT(vkGetPhysicalDeviceFormatProperties)(physical_device(), info.format, &properties);
  const VkFormatFeatureFlags features = info.tiling == VK_IMAGE_TILING_LINEAR
                                            ? properties.linearTilingFeatures
                                            : properties.optimalTilingFeatures;
  const auto grants = [&](VkFormatFeatureFlags feature, VkImageUsageFlags usage) {
    return (features & feature) != 0 ? usage : 0;
  };
  return VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
         grants(VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT, VK_IMAGE_USAGE_SAMPLED_BIT) |
         grants(VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT, VK_IMAGE_USAGE_STORAGE_BIT) |
         grants(VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT) |
         grants(VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT,
                VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
}

VkResult create_image(VkDevice device, const VkImageCreateInfo* info,
                      const VkAllocationCallbacks* allocator, VkImage* image) {
  const VkResult result = NEXT(vkCreateImage)(device, info, allocator, image);
  const auto* external = find_in_chain<VkExternalMemoryImageCreateInfo>(
      info->pNext, VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO);
  if (result == VK_SUCCESS && external != nullptr &&
      (external->handleTypes & VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT) != 0) {
    const auto held = lock();
    the<Objects>().shared_images[*image] = *info;
  }
  return result;
}

void destroy_image(VkDevice device, VkImage image, const VkAllocationCallbacks* allocator) {
  const auto held = lock();
  the<Objects>().shared_images.erase(image);
  the<Objects>().tenancies.erase(image);
  NEXT(vkDestroyImage)(device, image, allocator);
}

void destroy_buffer(VkDevice device, VkBuffer buffer, const VkAllocationCallbacks* allocator) {
  const auto held = lock();
  the<Objects>().tenancies.erase(buffer);
  NEXT(vkDestroyBuffer)(device, buffer, allocator);
}

void get_image_needs(VkDevice device, VkImage image, VkMemoryRequirements* needs) {
  const auto held = lock();
  NEXT(vkGetImageMemoryRequirements)(device, image, needs);
  needs->memoryTypeBits = the<Objects>().shared_images.contains(image) ? 1U << kDeviceOnlyType : 3;
}

void get_image_needs2(VkDevice device, const VkImageMemoryRequirementsInfo2* info,
                      VkMemoryRequirements2* needs) {
  const auto held = lock();
  NEXT(vkGetImageMemoryRequirements2)(device, info, needs);
  get_image_needs(device, info->image, &needs->memoryRequirements);
  auto* dedicated = find_in_chain<VkMemoryDedicatedRequirements>(
      needs->pNext, VK_STRUCTURE_TYPE_MEMORY_DEDICATED_REQUIREMENTS);
  const auto shared = the<Objects>().shared_images.find(info->image);
  if (dedicated != nullptr && shared != the<Objects>().shared_images.end() &&
      dedicated_only(shared->second.format, shared->second.samples)) {
    dedicated->prefersDedicatedAllocation = dedicated->requiresDedicatedAllocation = VK_TRUE;
  }
}

void get_buffer_needs(VkDevice device, VkBuffer buffer, VkMemoryRequirements* needs) {
  NEXT(vkGetBufferMemoryRequirements)(device, buffer, needs);
  needs->memoryTypeBits = 3;
}

void get_buffer_needs2(VkDevice device, const VkBufferMemoryRequirementsInfo2* info,
                       VkMemoryRequirements2* needs) {
  NEXT(vkGetBufferMemoryRequirements2)(device, info, needs);
  needs->memoryRequirements.memoryTypeBits = 3;
}

VkResult get_host_pointer_types(VkDevice /*device*/, VkExternalMemoryHandleTypeFlagBits /*type*/,
                                const void* /*pointer*/,
                                VkMemoryHostPointerPropertiesEXT* properties) {
  properties->memoryTypeBits = 2;
  return VK_SUCCESS;
}

std::shared_ptr<Exported> start_ledger(VkDevice device, VkDeviceMemory memory, VkDeviceSize size,
                                       bool dedicated) {
  void* data = nullptr;
  NEXT(vkMapMemory)(device, memory, 0, VK_WHOLE_SIZE, 0, &data);
  new (static_cast<std::byte*>(data) + Ledger::offset_after(size))
      Ledger{.size = size, .dedicated = dedicated};
  NEXT(vkUnmapMemory)(device, memory);
  const VkMemoryGetFdInfoKHR info{VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, nullptr, memory,
                                  VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT};
  int fd = -1;
  NEXT(vkGetMemoryFdKHR)(device, &info, &fd);
  return Exported::open(UniqueFd(fd).get());
}

VkResult allocate(VkDevice device, const VkMemoryAllocateInfo* info,
                  const VkAllocationCallbacks* allocator, VkDeviceMemory* memory) {
  const auto* exported = find_in_chain<VkExportMemoryAllocateInfo>(
      info->pNext, VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO);
  const auto* owner = find_in_chain<VkMemoryDedicatedAllocateInfo>(
      info->pNext, VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO);
  const bool shared = exported != nullptr &&
                      (exported->handleTypes & VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT) != 0;
  Allocation allocation{
      info->memoryTypeIndex,
      owner != nullptr && (owner->image != VK_NULL_HANDLE || owner->buffer != VK_NULL_HANDLE)};
  VkMemoryAllocateInfo below = *info;
  below.memoryTypeIndex = 0;
  below.allocationSize =
      shared ? Ledger::offset_after(info->allocationSize) + sizeof(Ledger) : info->allocationSize;
  const VkResult result = NEXT(vkAllocateMemory)(device, &below, allocator, memory);
  if (result == VK_SUCCESS) {
    allocation.exported =
        shared ? start_ledger(device, *memory, info->allocationSize, allocation.dedicated)
               : nullptr;
    const auto held = lock();
    the<Objects>().allocations[*memory] = allocation;
  }
  return result;
}

void free_memory(VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks* allocator) {
  const auto held = lock();
  the<Objects>().allocations.erase(memory);
  NEXT(vkFreeMemory)(device, memory, allocator);
}

VkResult map(VkDevice device, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size,
             VkMemoryMapFlags flags, void** data) {
  const auto held = lock();
  if (!insist(the<Objects>().allocations.at(memory).type != kDeviceOnlyType, "not-host-visible",
              "memory of type 0 is mapped")) {
    take_complaint();
    return VK_ERROR_MEMORY_MAP_FAILED;
  }
  return NEXT(vkMapMemory)(device, memory, offset, size, flags, data);
}

Resident& move_in(const void* handle, const std::shared_ptr<Exported>& exported,
                  VkDeviceSize offset, VkDeviceSize size) {
  Ledger& ledger = exported->ledger();
  Resident& resident = ledger.residents.at(ledger.count++);
  resident.offset = offset;
  resident.size = size;
  the<Objects>().tenancies[handle] = {exported, &resident};
  return resident;
}

VkResult bind_image(VkDevice device, VkImage image, VkDeviceMemory memory, VkDeviceSize offset) {
  const auto held = lock();
  const Allocation& allocation = the<Objects>().allocations.at(memory);
  const auto shared = the<Objects>().shared_images.find(image);
  if (shared != the<Objects>().shared_images.end() && allocation.exported) {
    const VkImageCreateInfo& info = shared->second;
    if (!insist(allocation.dedicated || !dedicated_only(info.format, info.samples),
                "dedicated-only",
                "a dedicated-only image is bound to an allocation that is not dedicated")) {
      take_complaint();
      return VK_ERROR_UNKNOWN;
    }
    VkMemoryRequirements needs{};
    get_image_needs(device, image, &needs);
    Resident& resident = move_in(image, allocation.exported, offset, needs.size);
    resident.image = info;
    resident.supported_usage = supported_usage(info);
    // lavapipe lays every image out in rows, whatever its tiling.
    const VkImageSubresource first{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0};
    VkSubresourceLayout layout{};
    NEXT(vkGetImageSubresourceLayout)(device, image, &first, &layout);
    resident.row_pitch = layout.rowPitch;
    resident.slice_pitch = std::max(layout.arrayPitch, layout.depthPitch);
  }
  return NEXT(vkBindImageMemory)(device, image, memory, offset);
}

VkResult bind_buffer(VkDevice device, VkBuffer buffer, VkDeviceMemory memory, VkDeviceSize offset) {
  const auto held = lock();
  if (const auto& exported = the<Objects>().allocations.at(memory).exported) {
    VkMemoryRequirements needs{};
    get_buffer_needs(device, buffer, &needs);
    move_in(buffer, exported, offset, needs.size);
  }
  return NEXT(vkBindBufferMemory)(device, buffer, memory, offset);
}

}  // namespace

std::optional<Tenancy> tenancy_of(const void* handle) {
  const auto found = the<Objects>().tenancies.find(handle);
  return found == the<Objects>().tenancies.end() ? std::nullopt : std::optional(found->second);
}

std::span<const Hook> memory_hooks() {
  static const std::array kHooks{
      VULKAN_HOOK(vkCreateImage, create_image),
      VULKAN_HOOK(vkDestroyImage, destroy_image),
      VULKAN_HOOK(vkDestroyBuffer, destroy_buffer),
      VULKAN_HOOK(vkGetImageMemoryRequirements, get_image_needs),
      VULKAN_HOOK(vkGetImageMemoryRequirements2, get_image_needs2),
      VULKAN_HOOK(vkGetBufferMemoryRequirements, get_buffer_needs),
      VULKAN_HOOK(vkGetBufferMemoryRequirements2, get_buffer_needs2),
      VULKAN_HOOK(vkGetMemoryHostPointerPropertiesEXT, get_host_pointer_types),
      VULKAN_HOOK(vkAllocateMemory, allocate),
      VULKAN_HOOK(vkFreeMemory, free_memory),
      VULKAN_HOOK(vkMapMemory, map),
      VULKAN_HOOK(vkBindImageMemory, bind_image),
      VULKAN_HOOK(vkBindBufferMemory, bind_buffer)};
  return kHooks;
}

}  // namespace emulated::vulkan
