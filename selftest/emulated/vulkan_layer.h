// The Vulkan layer's state, and its way down to lavapipe.
#pragma once

#include <vulkan/vulkan.h>

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "ledger.h"
#include "process.h"

namespace emulated::vulkan {

PFN_vkVoidFunction next_function(const char* name);

#define NEXT(name) reinterpret_cast<PFN_##name>(::emulated::vulkan::next_function(#name))
#define VULKAN_HOOK(name, function)                                      \
  Hook {                                                                 \
#name, reinterpret_cast < void*>(static_cast <PFN_##name>(function)) \
  }

template <typename Struct>
Struct* find_in_chain(const void* chain, VkStructureType type) {
  const auto* link = static_cast<const VkBaseOutStructure*>(chain);
  while (link != nullptr && link->sType != type) {
    link = link->pNext;
  }
  return reinterpret_cast<Struct*>(const_cast<VkBaseOutStructure*>(link));
}

// Memory type 0 is not host-visible, and is the only one for shared images.
inline constexpr std::uint32_t kDeviceOnlyType = 0;

bool dedicated_only(VkFormat format, VkSampleCountFlagBits samples);

// A shared image or buffer, once it is bound.
struct Tenancy {
  std::shared_ptr<Exported> exported;
  Resident* resident;
};

// By the handle of an image or a buffer. Nothing for one that is not shared.
std::optional<Tenancy> tenancy_of(const void* handle);

// Checks the commands against who holds each object, and passes ownership on, when they have run.
std::function<void()> effects_of(VkCommandBuffer commands);

std::span<const Hook> advertising_hooks();
std::span<const Hook> memory_hooks();
std::span<const Hook> command_hooks();
std::span<const Hook> queue_hooks();

// What lavapipe lacks, or has only on some kernels.
struct AddedExtension {
  std::string_view name;
  std::vector<Hook> hooks;
};

std::span<const AddedExtension> added_extensions();
bool is_added(std::string_view extension);

VkPhysicalDevice physical_device();

}  // namespace emulated::vulkan
