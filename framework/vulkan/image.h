#pragma once

#include <memory>

#include "base/dma_buf.h"
#include "format/ways.h"
#include "vulkan/creation.h"
#include "vulkan/memory.h"

namespace interop::vulkan {

struct ImageOptions {
  Sharing sharing{};
  bool mutable_format = false;
  // For modifier tiling. With planes, the image is for importing a dma-buf that is laid out so.
  std::optional<DmaBufLayout> dma_buf{};
  const Creation* creation = &kAsSpecified;
  // Vulkan may choose one of these instead. Each must be one with which it offers the image.
  std::vector<std::uint64_t> other_modifiers{};
  // With a modifier, storage is asked for only on demand: it rules out compression on some GPUs.
  bool storage = false;
};

class Image {
 public:
  // Skips the case if the driver does not offer such an image. It has no memory yet.
  Image(Device& device, const ImageSpec& spec, const ImageOptions& options = {});
  Image(const Image&) = delete;
  Image& operator=(const Image&) = delete;
  ~Image();

  [[nodiscard]] Device& device() const { return device_; }
  [[nodiscard]] const ImageSpec& spec() const { return spec_; }
  [[nodiscard]] vk::Image handle() const { return *image_; }
  [[nodiscard]] const vk::raii::Image& raii() const { return image_; }
  [[nodiscard]] vk::Format format() const {
    return static_cast<vk::Format>(spec_.format->vk_format);
  }
  [[nodiscard]] vk::ImageLayout layout() const { return layout_; }
  [[nodiscard]] vk::FormatFeatureFlags features() const { return features_; }
  [[nodiscard]] const Creation& creation() const { return creation_; }
  [[nodiscard]] Needs needs() const;
  [[nodiscard]] const vk::ExternalMemoryProperties& external() const { return external_; }

  void bind(std::shared_ptr<Memory> memory, vk::DeviceSize offset = 0);
  // Binds the memory that memory_for() chooses.
  std::shared_ptr<Memory> allocate();

  [[nodiscard]] bool allows(Use use) const;
  // Skips the case unless the format and tiling allow the use.
  void require(Use use) const;

  // Records a barrier after all earlier use, into `layout`.
  void transition(vk::ImageLayout layout);
  // Record the two halves of a transfer of ownership. `left` is the layout that the other API left.
  void release();
  void acquire(vk::ImageLayout left);

  // A view that lives until the queue has finished.
  vk::ImageView view(vk::ImageViewType type, const vk::ImageSubresourceRange& range);
  [[nodiscard]] vk::ImageSubresourceRange range(Part part) const;
  [[nodiscard]] vk::ImageAspectFlags aspects() const;

 private:
  void record_barrier(vk::ImageLayout layout, std::uint32_t from_family, std::uint32_t to_family);

  Device& device_;
  ImageSpec spec_;
  Sharing sharing_;
  const Creation& creation_;
  vk::FormatFeatureFlags features_;
  vk::ImageUsageFlags usage_;
  vk::ExternalMemoryProperties external_;
  vk::ImageLayout layout_ = vk::ImageLayout::eUndefined;
  std::shared_ptr<Memory> memory_;
  vk::raii::Image image_{nullptr};
};

vk::ImageAspectFlagBits to_vulkan(Aspect aspect);

}  // namespace interop::vulkan
