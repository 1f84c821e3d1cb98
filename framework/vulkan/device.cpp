#include "vulkan/device.h"

#include <algorithm>

#include "base/errors.h"
#include "vulkan/host_copy_api.h"
#include "vulkan/instance.h"
#include "vulkan/pipelines.h"
#include "vulkan/queue.h"

namespace interop::vulkan {
namespace {

constexpr std::array kWantedExtensions{
    VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME,      VK_KHR_EXTERNAL_SEMAPHORE_FD_EXTENSION_NAME,
    VK_KHR_TIMELINE_SEMAPHORE_EXTENSION_NAME,      VK_KHR_EXTERNAL_FENCE_FD_EXTENSION_NAME,
    VK_EXT_EXTERNAL_MEMORY_DMA_BUF_EXTENSION_NAME, VK_EXT_IMAGE_DRM_FORMAT_MODIFIER_EXTENSION_NAME,
    VK_KHR_IMAGE_FORMAT_LIST_EXTENSION_NAME,  // which that one depends on
    VK_EXT_QUEUE_FAMILY_FOREIGN_EXTENSION_NAME,    VK_EXT_4444_FORMATS_EXTENSION_NAME,
    VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME,    VK_KHR_FORMAT_FEATURE_FLAGS_2_EXTENSION_NAME,
};

// Formats from here on belong to extensions or to Vulkan 1.1 and later.
constexpr int kFirstExtensionFormat = 1'000'000'000;

std::uint32_t find_queue_family(const vk::raii::PhysicalDevice& physical) {
  const vk::QueueFlags wanted = vk::QueueFlagBits::eGraphics | vk::QueueFlagBits::eCompute;
  const auto families = physical.getQueueFamilyProperties();
  for (std::uint32_t i = 0; i < families.size(); ++i) {
    if ((families[i].queueFlags & wanted) == wanted) {
      return i;
    }
  }
  throw CannotRun("the Vulkan device has no queue for graphics and compute");
}

// Best is another engine, since GL's work may share a ring with every graphics queue.
std::optional<std::uint32_t> find_other_family(const vk::raii::PhysicalDevice& physical,
                                               std::uint32_t first) {
  const auto families = physical.getQueueFamilyProperties();
  for (std::uint32_t i = 0; i < families.size(); ++i) {
    if (i != first &&
        (families[i].queueFlags & (vk::QueueFlagBits::eCompute | vk::QueueFlagBits::eTransfer))) {
      return i;
    }
  }
  return families[first].queueCount > 1 ? std::optional(first) : std::nullopt;
}

vk::PhysicalDeviceFeatures wanted_features(const vk::PhysicalDeviceFeatures& offered) {
  return {.imageCubeArray = offered.imageCubeArray,
          .textureCompressionETC2 = offered.textureCompressionETC2,
          .textureCompressionASTC_LDR = offered.textureCompressionASTC_LDR,
          .textureCompressionBC = offered.textureCompressionBC,
          .shaderStorageImageExtendedFormats = offered.shaderStorageImageExtendedFormats,
          .shaderStorageImageMultisample = offered.shaderStorageImageMultisample,
          .shaderStorageImageWriteWithoutFormat = offered.shaderStorageImageWriteWithoutFormat};
}

// Asks which of an extension's features the driver has, and chains them to be enabled.
template <typename Features>
void enable_features(const vk::raii::PhysicalDevice& physical, Features& features, void*& chain) {
  features =
      physical.getFeatures2<vk::PhysicalDeviceFeatures2, Features>().template get<Features>();
  features.pNext = std::exchange(chain, &features);
}

// A validation layer wraps handles, and hands them on unwrapped only in commands that it knows.
bool validation_predates(const vk::raii::PhysicalDevice& physical, std::uint32_t version) {
  return std::ranges::any_of(physical.enumerateDeviceLayerProperties(), [&](const auto& layer) {
    return std::string_view(layer.layerName.data()) == kValidationLayer &&
           layer.specVersion < version;
  });
}

bool offers_host_copies(const vk::raii::PhysicalDevice& physical) {
  if (!extensions_of(physical).contains(host_copy::kExtension) ||
      validation_predates(physical, host_copy::kFirstVersion)) {
    return false;
  }
  host_copy::Features features;
  vk::PhysicalDeviceFeatures2 all{.pNext = &features};
  (*physical).getFeatures2(&all, *physical.getDispatcher());
  return features.host_image_copy != VK_FALSE;
}

}  // namespace

Device::Device(vk::raii::PhysicalDevice physical)
    : physical_(std::move(physical)),
      memory_(physical_.getMemoryProperties()),
      queue_family_(find_queue_family(physical_)),
      other_family_(find_other_family(physical_, queue_family_)),
      features_(wanted_features(physical_.getFeatures())) {
  const auto offered = extensions_of(physical_);
  std::vector<const char*> extensions;
  for (const char* name : kWantedExtensions) {
    if (offered.contains(name)) {
      extensions.push_back(name);
      enabled_.emplace(name);
    }
  }
  void* chain = nullptr;
  if (has(VK_EXT_4444_FORMATS_EXTENSION_NAME)) {
    enable_features(physical_, formats_4444_, chain);
  }
  vk::PhysicalDeviceTimelineSemaphoreFeatures timelines;
  if (has(VK_KHR_TIMELINE_SEMAPHORE_EXTENSION_NAME)) {
    enable_features(physical_, timelines, chain);
  }
  enable_features(physical_, ycbcr_, chain);
  host_copy::Features host_copies{.host_image_copy = VK_TRUE};
  if (offers_host_copies(physical_)) {
    for (const char* name : {host_copy::kExtension, VK_KHR_COPY_COMMANDS_2_EXTENSION_NAME}) {
      extensions.push_back(name);
      enabled_.emplace(name);
    }
    host_copies.next = std::exchange(chain, &host_copies);
  }
  const std::array<float, 2> priorities{1, 1};
  std::vector<vk::DeviceQueueCreateInfo> queues{
      {.queueFamilyIndex = queue_family_, .queueCount = 1, .pQueuePriorities = priorities.data()}};
  if (other_family_ == queue_family_) {
    queues.front().queueCount = 2;
  } else if (other_family_) {
    queues.push_back(queues.front());
    queues.back().queueFamilyIndex = *other_family_;
  }
  device_ = {physical_, vk::DeviceCreateInfo{
                            .pNext = chain,
                            .queueCreateInfoCount = static_cast<std::uint32_t>(queues.size()),
                            .pQueueCreateInfos = queues.data(),
                            .enabledExtensionCount = static_cast<std::uint32_t>(extensions.size()),
                            .ppEnabledExtensionNames = extensions.data(),
                            .pEnabledFeatures = &features_}};
  pipelines_ = std::make_unique<Pipelines>(device_);
  queue_ = std::make_unique<Queue>(*this, queue_family_, 0);
}

Device::~Device() = default;

Queue& Device::other_queue() {
  interop::require(other_family_.has_value(), "Vulkan has only one queue");
  if (!other_queue_) {
    other_queue_ =
        std::make_unique<Queue>(*this, *other_family_, other_family_ == queue_family_ ? 1 : 0);
  }
  return *other_queue_;
}

Record record_of(const vk::SystemError& error) {
  const std::string_view text = error.what();  // Vulkan-Hpp has the command nowhere else
  const std::string_view command = text.substr(0, text.find(": "));
  Record record = unexpected_error("Vulkan", command, error.code().message());
  record.says.wording = "{}: {}";
  return record;
}

void Device::require(std::string_view extension) const {
  require_named(has(extension), "Vulkan", extension);
}

bool Device::knows(vk::Format format) const {
  switch (format) {
    case vk::Format::eA4R4G4B4UnormPack16:
      return formats_4444_.formatA4R4G4B4 != 0;
    case vk::Format::eA4B4G4R4UnormPack16:
      return formats_4444_.formatA4B4G4R4 != 0;
    case vk::Format::eG8B8R82Plane420Unorm:
    case vk::Format::eG10X6B10X6R10X62Plane420Unorm3Pack16:
    case vk::Format::eG12X4B12X4R12X42Plane420Unorm3Pack16:
    case vk::Format::eG16B16R162Plane420Unorm:
      return ycbcr_.samplerYcbcrConversion != 0;
    default:
      return static_cast<int>(format) < kFirstExtensionFormat;
  }
}

}  // namespace interop::vulkan
