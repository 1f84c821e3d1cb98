#include "vulkan/passes.h"

namespace interop::vulkan {
namespace {

constexpr unsigned kGroupSize = 8;

void bind(Device& device, vk::PipelineBindPoint point, vk::Pipeline pipeline,
          const Bindings& bindings) {
  const vk::DescriptorSet set = device.queue().descriptor_set(bindings.mask());
  const vk::DescriptorImageInfo sampled{device.pipelines().nearest_sampler(), bindings.sampled,
                                        vk::ImageLayout::eShaderReadOnlyOptimal};
  const vk::DescriptorImageInfo storage{{}, bindings.storage, vk::ImageLayout::eGeneral};
  std::vector<vk::WriteDescriptorSet> writes;
  const auto write = [&](std::uint32_t binding, vk::DescriptorType type) -> auto& {
    return writes.emplace_back(vk::WriteDescriptorSet{
        .dstSet = set, .dstBinding = binding, .descriptorCount = 1, .descriptorType = type});
  };
  if (bindings.buffer.buffer) {
    write(0, vk::DescriptorType::eStorageBuffer).pBufferInfo = &bindings.buffer;
  }
  if (bindings.sampled) {
    write(1, vk::DescriptorType::eCombinedImageSampler).pImageInfo = &sampled;
  }
  if (bindings.storage) {
    write(2, vk::DescriptorType::eStorageImage).pImageInfo = &storage;
  }
  device.handle().updateDescriptorSets(writes, {});
  device.queue().commands().bindPipeline(point, pipeline);
  device.queue().commands().bindDescriptorSets(point, device.pipelines().layout(bindings.mask()), 0,
                                               set, {});
}

vk::Rect2D to_rect(Offset offset, Extent extent) {
  return {{static_cast<std::int32_t>(offset.x), static_cast<std::int32_t>(offset.y)},
          {extent.width, extent.height}};
}

Image& first_of(const Attachments& attachments) {
  return attachments.color != nullptr ? *attachments.color : *attachments.depth_stencil;
}

}  // namespace

void dispatch(Device& device, const std::string& shader, const Bindings& bindings, Extent extent) {
  bind(device, vk::PipelineBindPoint::eCompute, device.pipelines().compute(shader, bindings.mask()),
       bindings);
  device.queue().commands().dispatch((extent.width + kGroupSize - 1) / kGroupSize,
                                     (extent.height + kGroupSize - 1) / kGroupSize, extent.depth);
}

RenderPass::RenderPass(const Attachments& attachments) : device_(first_of(attachments).device()) {
  std::vector<vk::ImageView> views;
  const auto attach = [&](Image* image, vk::ImageLayout layout) {
    if (image == nullptr) {
      return vk::Format::eUndefined;
    }
    image->require(Use::render);
    image->transition(layout);
    const bool one_row = image->spec().shape == Shape::d1 || image->spec().shape == Shape::d1_array;
    views.push_back(image->view(one_row ? vk::ImageViewType::e1D : vk::ImageViewType::e2D,
                                {image->aspects(), attachments.level, 1, attachments.layer, 1}));
    return image->format();
  };
  const ImageSpec& spec = first_of(attachments).spec();
  key_ = {attach(attachments.color, vk::ImageLayout::eColorAttachmentOptimal),
          attach(attachments.depth_stencil, vk::ImageLayout::eDepthStencilAttachmentOptimal),
          spec.samples, static_cast<VkImageAspectFlags>(attachments.cleared)};
  const Extent extent = spec.level_extent(attachments.level);
  const vk::RenderPass pass = device_.pipelines().pass(key_);
  const vk::Framebuffer framebuffer = device_.queue().keep(vk::raii::Framebuffer(
      device_.handle(), {.renderPass = pass,
                         .attachmentCount = static_cast<std::uint32_t>(views.size()),
                         .pAttachments = views.data(),
                         .width = extent.width,
                         .height = extent.height,
                         .layers = 1}));
  const vk::raii::CommandBuffer& commands = device_.queue().commands();
  commands.beginRenderPass({.renderPass = pass,
                            .framebuffer = framebuffer,
                            .renderArea = to_rect({}, extent),
                            .clearValueCount = attachments.cleared ? 1U : 0U,
                            .pClearValues = &attachments.clear_value},
                           vk::SubpassContents::eInline);
  commands.setViewport(0, vk::Viewport{0, 0, static_cast<float>(extent.width),
                                       static_cast<float>(extent.height), 0, 1});
  commands.setStencilReference(vk::StencilFaceFlagBits::eFrontAndBack, 0xFF);
  select_stencil_bits(0xFF);
  restrict_to({}, extent);
}

RenderPass::~RenderPass() {
  device_.queue().commands().endRenderPass();
}

void RenderPass::use(GraphicsKey key, const Bindings& bindings) {
  key.pass = key_;
  key.bindings = bindings.mask();
  bind(device_, vk::PipelineBindPoint::eGraphics, device_.pipelines().graphics(key), bindings);
}

void RenderPass::restrict_to(Offset offset, Extent extent) {
  device_.queue().commands().setScissor(0, to_rect(offset, extent));
}

void RenderPass::select_stencil_bits(std::uint32_t bits) {
  device_.queue().commands().setStencilCompareMask(vk::StencilFaceFlagBits::eFrontAndBack, bits);
  device_.queue().commands().setStencilWriteMask(vk::StencilFaceFlagBits::eFrontAndBack, bits);
}

void RenderPass::clear(Aspect aspect, const vk::ClearValue& value, Offset offset, Extent extent) {
  device_.queue().commands().clearAttachments(vk::ClearAttachment{to_vulkan(aspect), 0, value},
                                              vk::ClearRect{to_rect(offset, extent), 0, 1});
}

void RenderPass::draw(std::uint32_t vertices) {
  device_.queue().commands().draw(vertices, 1, 0, 0);
}

}  // namespace interop::vulkan
