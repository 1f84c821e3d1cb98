#include "vulkan/memory.h"

#include "base/errors.h"

namespace interop::vulkan {

bool can_share(const vk::ExternalMemoryProperties& external, bool imports) {
  using Feature = vk::ExternalMemoryFeatureFlagBits;
  return bool{external.externalMemoryFeatures &
              (imports ? Feature::eImportable : Feature::eExportable)};
}

std::uint32_t other_family(Sharing sharing) {
  return sharing == vk::ExternalMemoryHandleTypeFlagBits::eDmaBufEXT ? VK_QUEUE_FAMILY_FOREIGN_EXT
                                                                     : VK_QUEUE_FAMILY_EXTERNAL;
}

std::vector<std::uint32_t> usable_types(const Device& device, std::uint32_t type_bits,
                                        vk::MemoryPropertyFlags required) {
  const vk::MemoryPropertyFlags ordinary = kMappable | vk::MemoryPropertyFlagBits::eDeviceLocal |
                                           vk::MemoryPropertyFlagBits::eHostCached;
  std::vector<std::uint32_t> types;
  for (std::uint32_t i = 0; i < device.memory_types().memoryTypeCount; ++i) {
    const vk::MemoryPropertyFlags flags = device.memory_types().memoryTypes[i].propertyFlags;
    if (((type_bits >> i) & 1U) != 0 && (flags & required) == required &&
        (flags & ordinary) == flags) {
      types.push_back(i);
    }
  }
  return types;
}

MemorySpec memory_for(const Device& device, const Needs& needs, Sharing sharing,
                      vk::MemoryPropertyFlags required, vk::MemoryPropertyFlags preferred) {
  std::vector<std::uint32_t> types = usable_types(device, needs.type_bits, required | preferred);
  if (types.empty()) {
    types = usable_types(device, needs.type_bits, required);
  }
  require(!types.empty(), "Vulkan has no memory type for the object with the properties {}",
          vk::to_string(required));
  MemorySpec spec{.size = needs.size, .type = types.front(), .sharing = sharing};
  if (needs.dedicated_only || needs.dedicated_preferred) {
    spec.dedicated = needs.owner;
  }
  return spec;
}

Memory::Memory(const Device& device, const MemorySpec& spec, const void* imported)
    : device_(device), spec_(spec) {
  const void* chain = imported;
  if (spec_.dedicated) {
    spec_.dedicated->pNext = std::exchange(chain, &*spec_.dedicated);
  }
  const vk::ExportMemoryAllocateInfo exported{.pNext = chain,
                                              .handleTypes = handle_types(spec.sharing)};
  memory_ = {device.handle(), vk::MemoryAllocateInfo{.pNext = spec.sharing ? &exported : chain,
                                                     .allocationSize = spec.size,
                                                     .memoryTypeIndex = spec.type}};
}

UniqueFd Memory::export_fd() const {
  UniqueFd fd(
      device_.handle().getMemoryFdKHR({.memory = *memory_, .handleType = spec_.sharing.value()}));
  check(is_open(fd.get()), "vkGetMemoryFdKHR succeeded, but {} is no open descriptor", fd.get());
  return fd;
}

std::byte* Memory::mapped() {
  if (mapping_ == nullptr) {
    mapping_ = static_cast<std::byte*>(memory_.mapMemory(0, VK_WHOLE_SIZE));
  }
  return mapping_;
}

Needs to_needs(
    const vk::StructureChain<vk::MemoryRequirements2, vk::MemoryDedicatedRequirements>& answer,
    const vk::ExternalMemoryProperties& external, vk::MemoryDedicatedAllocateInfo owner) {
  const auto& memory = answer.get<vk::MemoryRequirements2>().memoryRequirements;
  const auto& dedicated = answer.get<vk::MemoryDedicatedRequirements>();
  const bool handle_is_dedicated_only{external.externalMemoryFeatures &
                                      vk::ExternalMemoryFeatureFlagBits::eDedicatedOnly};
  return {.size = memory.size,
          .alignment = memory.alignment,
          .type_bits = memory.memoryTypeBits,
          .dedicated_only = dedicated.requiresDedicatedAllocation != 0 || handle_is_dedicated_only,
          .dedicated_preferred = dedicated.prefersDedicatedAllocation != 0,
          .owner = owner};
}

}  // namespace interop::vulkan
