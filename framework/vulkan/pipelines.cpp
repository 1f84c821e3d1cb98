#include "vulkan/pipelines.h"

#include "base/embedded.h"

namespace interop::vulkan {
namespace {

constexpr std::array kBindings{vk::DescriptorType::eStorageBuffer,
                               vk::DescriptorType::eCombinedImageSampler,
                               vk::DescriptorType::eStorageImage};
constexpr std::uint32_t kPushConstantBytes = 128;

template <typename Cache, typename Create>
auto cached(Cache& cache, const typename Cache::key_type& key, Create create) {
  auto found = cache.find(key);
  if (found == cache.end()) {
    found = cache.emplace(key, create()).first;
  }
  return *found->second;
}

vk::PipelineDepthStencilStateCreateInfo depth_stencil_state(const GraphicsKey& key) {
  const bool writes_stencil = key.stencil == StencilMode::write;
  const vk::StencilOpState stencil{
      .passOp = writes_stencil ? vk::StencilOp::eReplace : vk::StencilOp::eKeep,
      .compareOp = writes_stencil ? vk::CompareOp::eAlways : vk::CompareOp::eEqual};
  const bool writes_depth = key.depth == DepthMode::write || key.depth == DepthMode::test_and_write;
  return {.depthTestEnable = static_cast<vk::Bool32>(key.depth != DepthMode::off),
          .depthWriteEnable = static_cast<vk::Bool32>(writes_depth),
          .depthCompareOp =
              key.depth == DepthMode::write ? vk::CompareOp::eAlways : vk::CompareOp::eLessOrEqual,
          .stencilTestEnable = static_cast<vk::Bool32>(key.stencil != StencilMode::off),
          .front = stencil,
          .back = stencil};
}

}  // namespace

Pipelines::Pipelines(const vk::raii::Device& device)
    : device_(device), sampler_(device, vk::SamplerCreateInfo{}) {
  const vk::PushConstantRange constants{.stageFlags = kStages, .size = kPushConstantBytes};
  for (BindingMask mask = 0; mask < 1U << kBindings.size(); ++mask) {
    std::vector<vk::DescriptorSetLayoutBinding> bindings;
    for (std::uint32_t i = 0; i < kBindings.size(); ++i) {
      if (((mask >> i) & 1U) != 0) {
        bindings.push_back({.binding = i,
                            .descriptorType = kBindings[i],
                            .descriptorCount = 1,
                            .stageFlags = kStages});
      }
    }
    set_layouts_.emplace_back(device,
                              vk::DescriptorSetLayoutCreateInfo{
                                  .bindingCount = static_cast<std::uint32_t>(bindings.size()),
                                  .pBindings = bindings.data()});
    layouts_.emplace_back(device, vk::PipelineLayoutCreateInfo{.setLayoutCount = 1,
                                                               .pSetLayouts = &*set_layouts_.back(),
                                                               .pushConstantRangeCount = 1,
                                                               .pPushConstantRanges = &constants});
  }
}

vk::raii::DescriptorPool Pipelines::create_pool(unsigned sets) const {
  std::array<vk::DescriptorPoolSize, kBindings.size()> sizes;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    sizes[i] = {kBindings[i], sets};
  }
  return {device_, {.maxSets = sets, .poolSizeCount = sizes.size(), .pPoolSizes = sizes.data()}};
}

vk::DescriptorSet Pipelines::allocate_set(vk::DescriptorPool pool, BindingMask bindings) const {
  // A plain handle: resetting the pool frees its sets.
  return (*device_)
      .allocateDescriptorSets({.descriptorPool = pool,
                               .descriptorSetCount = 1,
                               .pSetLayouts = &*set_layouts_.at(bindings)},
                              *device_.getDispatcher())
      .front();
}

vk::RenderPass Pipelines::pass(const PassKey& key) {
  return cached(passes_, key, [&] { return create_pass(key); });
}

vk::Pipeline Pipelines::graphics(const GraphicsKey& key) {
  return cached(graphics_, key, [&] { return create_graphics(key); });
}

vk::Pipeline Pipelines::compute(const std::string& shader, BindingMask bindings) {
  return cached(compute_, shader, [&] {
    const vk::raii::ShaderModule module = load(shader);
    return vk::raii::Pipeline(
        device_, nullptr,
        vk::ComputePipelineCreateInfo{.stage = {.stage = vk::ShaderStageFlagBits::eCompute,
                                                .module = *module,
                                                .pName = "main"},
                                      .layout = layout(bindings)});
  });
}

void Pipelines::clear() {
  graphics_.clear();
  compute_.clear();
}

vk::raii::ShaderModule Pipelines::load(const std::string& shader) const {
  const std::string_view code = embedded("vulkan/" + shader);
  return {device_,
          {.codeSize = code.size(), .pCode = reinterpret_cast<const std::uint32_t*>(code.data())}};
}

vk::raii::RenderPass Pipelines::create_pass(const PassKey& key) const {
  std::vector<vk::AttachmentDescription> attachments;
  const auto load = [&](VkImageAspectFlags aspects) {
    return (key.cleared & aspects) != 0 ? vk::AttachmentLoadOp::eClear
                                        : vk::AttachmentLoadOp::eLoad;
  };
  const auto attach = [&](vk::Format format, vk::ImageLayout layout) {
    if (format == vk::Format::eUndefined) {
      return vk::AttachmentReference{VK_ATTACHMENT_UNUSED, layout};
    }
    attachments.push_back({.format = format,
                           .samples = static_cast<vk::SampleCountFlagBits>(key.samples),
                           .loadOp = load(VK_IMAGE_ASPECT_COLOR_BIT | VK_IMAGE_ASPECT_DEPTH_BIT),
                           .stencilLoadOp = load(VK_IMAGE_ASPECT_STENCIL_BIT),
                           .initialLayout = layout,
                           .finalLayout = layout});
    return vk::AttachmentReference{static_cast<std::uint32_t>(attachments.size() - 1), layout};
  };
  const auto color = attach(key.color, vk::ImageLayout::eColorAttachmentOptimal);
  const auto depth = attach(key.depth_stencil, vk::ImageLayout::eDepthStencilAttachmentOptimal);
  const vk::SubpassDescription subpass{
      .colorAttachmentCount = key.color == vk::Format::eUndefined ? 0U : 1U,
      .pColorAttachments = &color,
      .pDepthStencilAttachment = &depth};
  return {device_, vk::RenderPassCreateInfo{
                       .attachmentCount = static_cast<std::uint32_t>(attachments.size()),
                       .pAttachments = attachments.data(),
                       .subpassCount = 1,
                       .pSubpasses = &subpass}};
}

vk::raii::Pipeline Pipelines::create_graphics(const GraphicsKey& key) {
  const vk::raii::ShaderModule vertex = load(key.vertex);
  const vk::raii::ShaderModule fragment = load(key.fragment);
  const std::array<vk::PipelineShaderStageCreateInfo, 2> stages{{
      {.stage = vk::ShaderStageFlagBits::eVertex, .module = *vertex, .pName = "main"},
      {.stage = vk::ShaderStageFlagBits::eFragment, .module = *fragment, .pName = "main"},
  }};
  const vk::PipelineVertexInputStateCreateInfo no_attributes;
  const vk::PipelineInputAssemblyStateCreateInfo assembly{.topology =
                                                              vk::PrimitiveTopology::eTriangleList};
  const vk::PipelineViewportStateCreateInfo viewport{.viewportCount = 1, .scissorCount = 1};
  const vk::PipelineRasterizationStateCreateInfo raster{.lineWidth = 1};
  const vk::PipelineMultisampleStateCreateInfo multisample{
      .rasterizationSamples = static_cast<vk::SampleCountFlagBits>(key.pass.samples)};
  const vk::PipelineDepthStencilStateCreateInfo depth_stencil = depth_stencil_state(key);
  const vk::PipelineColorBlendAttachmentState all_channels{.colorWriteMask =
                                                               vk::ColorComponentFlags(0xF)};
  const vk::PipelineColorBlendStateCreateInfo blend{
      .attachmentCount = key.pass.color == vk::Format::eUndefined ? 0U : 1U,
      .pAttachments = &all_channels};
  const std::array states{vk::DynamicState::eViewport, vk::DynamicState::eScissor,
                          vk::DynamicState::eStencilCompareMask,
                          vk::DynamicState::eStencilWriteMask, vk::DynamicState::eStencilReference};
  const vk::PipelineDynamicStateCreateInfo dynamic{.dynamicStateCount = states.size(),
                                                   .pDynamicStates = states.data()};
  return {device_, nullptr,
          vk::GraphicsPipelineCreateInfo{.stageCount = stages.size(),
                                         .pStages = stages.data(),
                                         .pVertexInputState = &no_attributes,
                                         .pInputAssemblyState = &assembly,
                                         .pViewportState = &viewport,
                                         .pRasterizationState = &raster,
                                         .pMultisampleState = &multisample,
                                         .pDepthStencilState = &depth_stencil,
                                         .pColorBlendState = &blend,
                                         .pDynamicState = &dynamic,
                                         .layout = layout(key.bindings),
                                         .renderPass = pass(key.pass)}};
}

}  // namespace interop::vulkan
