// Records draws and dispatches with the layout that Pipelines describes.
#pragma once

#include <string>

#include "vulkan/image.h"
#include "vulkan/pipelines.h"
#include "vulkan/queue.h"

namespace interop::vulkan {

struct Bindings {
  vk::DescriptorBufferInfo buffer{};
  vk::ImageView sampled{};  // in the shader-read-only layout
  vk::ImageView storage{};  // in the general layout

  [[nodiscard]] BindingMask mask() const {
    return (buffer.buffer ? 1U : 0U) | (sampled ? 2U : 0U) | (storage ? 4U : 0U);
  }
};

template <typename Constants>
void push(Device& device, const Constants& constants) {
  device.queue().commands().pushConstants<Constants>(device.pipelines().layout(0),
                                                     Pipelines::kStages, 0, constants);
}

// Runs a compute shader of 8x8 groups over `extent`.
void dispatch(Device& device, const std::string& shader, const Bindings& bindings, Extent extent);

struct Attachments {
  Image* color = nullptr;
  Image* depth_stencil = nullptr;
  unsigned level = 0;
  unsigned layer = 0;
  // For a pass with one attachment: what it clears as it begins.
  vk::ImageAspectFlags cleared{};
  vk::ClearValue clear_value{};
};

// A render pass instance, which ends with the scope.
class RenderPass {
 public:
  explicit RenderPass(const Attachments& attachments);
  RenderPass(const RenderPass&) = delete;
  RenderPass& operator=(const RenderPass&) = delete;
  ~RenderPass();

  // Binds the pipeline of `key`, whose `pass` and `bindings` are filled in here.
  void use(GraphicsKey key, const Bindings& bindings);
  void restrict_to(Offset offset, Extent extent);
  // Selects the stencil bits that are compared with ones, or set.
  void select_stencil_bits(std::uint32_t bits);
  void clear(Aspect aspect, const vk::ClearValue& value, Offset offset, Extent extent);
  // By default, the one triangle that covers everything.
  void draw(std::uint32_t vertices = 3);

 private:
  Device& device_;
  PassKey key_;
};

}  // namespace interop::vulkan
