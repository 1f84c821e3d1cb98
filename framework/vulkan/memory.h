#pragma once

#include <cstddef>
#include <optional>

#include "base/fd.h"
#include "vulkan/device.h"

namespace interop::vulkan {

// The handle type as which an object will be shared; empty for an ordinary object.
using Sharing = std::optional<vk::ExternalMemoryHandleTypeFlagBits>;

inline vk::ExternalMemoryHandleTypeFlags handle_types(Sharing sharing) {
  return sharing ? *sharing : vk::ExternalMemoryHandleTypeFlags{};
}

// Whether the driver can export such memory, or with `imports`, import it.
bool can_share(const vk::ExternalMemoryProperties& external, bool imports);
// The queue family that stands for the other API.
std::uint32_t other_family(Sharing sharing);

// What an image or a buffer asks of its memory.
struct Needs {
  vk::DeviceSize size = 0;
  vk::DeviceSize alignment = 1;
  std::uint32_t type_bits = 0;
  bool dedicated_only = false;
  bool dedicated_preferred = false;
  vk::MemoryDedicatedAllocateInfo owner;  // the object itself, for a dedicated allocation
};

struct MemorySpec {
  vk::DeviceSize size = 0;
  std::uint32_t type = 0;
  Sharing sharing{};
  std::optional<vk::MemoryDedicatedAllocateInfo> dedicated{};
};

// The types among `type_bits` that have `required` and need no further feature.
std::vector<std::uint32_t> usable_types(const Device& device, std::uint32_t type_bits,
                                        vk::MemoryPropertyFlags required = {});

// What an application would allocate for one object. Skips if no type has `required`.
MemorySpec memory_for(const Device& device, const Needs& needs, Sharing sharing,
                      vk::MemoryPropertyFlags required = {},
                      vk::MemoryPropertyFlags preferred = vk::MemoryPropertyFlagBits::eDeviceLocal);

inline constexpr vk::MemoryPropertyFlags kMappable =
    vk::MemoryPropertyFlagBits::eHostVisible | vk::MemoryPropertyFlagBits::eHostCoherent;

class Memory {
 public:
  // With `imported`, one of the VkImportMemory*Info structures, the memory comes from there.
  Memory(const Device& device, const MemorySpec& spec, const void* imported = nullptr);

  [[nodiscard]] vk::DeviceMemory handle() const { return *memory_; }
  [[nodiscard]] vk::DeviceSize size() const { return spec_.size; }
  [[nodiscard]] const MemorySpec& spec() const { return spec_; }
  [[nodiscard]] bool dedicated() const { return spec_.dedicated.has_value(); }
  [[nodiscard]] UniqueFd export_fd() const;
  // The whole allocation, which must be kMappable.
  std::byte* mapped();

 private:
  const Device& device_;
  MemorySpec spec_;
  vk::raii::DeviceMemory memory_{nullptr};
  std::byte* mapping_ = nullptr;
};

// Reads the answer of vkGet*MemoryRequirements2.
Needs to_needs(
    const vk::StructureChain<vk::MemoryRequirements2, vk::MemoryDedicatedRequirements>& answer,
    const vk::ExternalMemoryProperties& external, vk::MemoryDedicatedAllocateInfo owner);

}  // namespace interop::vulkan
