#pragma once

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "base/record.h"
#include "vulkan/api.h"

namespace interop::vulkan {

class Pipelines;
class Queue;

// A logical device with each optional extension and feature that the suite can use and the driver
// has.
class Device {
 public:
  explicit Device(vk::raii::PhysicalDevice physical);
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  ~Device();

  [[nodiscard]] const vk::raii::PhysicalDevice& physical() const { return physical_; }
  [[nodiscard]] const vk::raii::Device& handle() const { return device_; }
  [[nodiscard]] const vk::PhysicalDeviceFeatures& features() const { return features_; }
  [[nodiscard]] const vk::PhysicalDeviceMemoryProperties& memory_types() const { return memory_; }
  [[nodiscard]] std::uint32_t queue_family() const { return queue_family_; }
  [[nodiscard]] bool has(std::string_view extension) const { return enabled_.contains(extension); }
  // Skips the case if the extension is missing.
  void require(std::string_view extension) const;
  // Whether the format's extension and feature, if it has any, are enabled.
  [[nodiscard]] bool knows(vk::Format format) const;

  Queue& queue() { return *queue_; }
  // One that runs beside it, and can copy. Skips the case if the device has none.
  Queue& other_queue();
  Pipelines& pipelines() { return *pipelines_; }

 private:
  vk::raii::PhysicalDevice physical_;
  vk::PhysicalDeviceMemoryProperties memory_;
  std::uint32_t queue_family_;
  std::optional<std::uint32_t> other_family_;
  std::set<std::string, std::less<>> enabled_;
  vk::PhysicalDeviceFeatures features_;
  vk::PhysicalDevice4444FormatsFeaturesEXT formats_4444_;
  vk::PhysicalDeviceSamplerYcbcrConversionFeatures ycbcr_;
  vk::raii::Device device_{nullptr};
  std::unique_ptr<Pipelines> pipelines_;
  std::unique_ptr<Queue> other_queue_;
  std::unique_ptr<Queue> queue_;
};

Record record_of(const vk::SystemError& error);

}  // namespace interop::vulkan
