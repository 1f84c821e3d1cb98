#include "vulkan/ycbcr.h"

#include <cstring>

#include "base/embedded.h"
#include "base/errors.h"
#include "base/on_exit.h"
#include "vulkan/queue.h"

namespace interop::vulkan {
namespace {

vk::raii::SamplerYcbcrConversion create_conversion(const Image& image,
                                                   const YuvConversion& conversion) {
  using Model = vk::SamplerYcbcrModelConversion;
  constexpr std::array kModels{Model::eYcbcr601, Model::eYcbcr709, Model::eYcbcr2020};
  const bool midpoint{image.features() & vk::FormatFeatureFlagBits::eMidpointChromaSamples};
  require(midpoint || (image.features() & vk::FormatFeatureFlagBits::eCositedChromaSamples),
          "Vulkan has no YCbCr conversion for {} with this tiling", image.spec().format->name);
  const auto siting = midpoint ? vk::ChromaLocation::eMidpoint : vk::ChromaLocation::eCositedEven;
  return {image.device().handle(),
          vk::SamplerYcbcrConversionCreateInfo{
              .format = image.format(),
              .ycbcrModel = kModels.at(static_cast<std::size_t>(conversion.matrix)),
              .ycbcrRange = conversion.full_range ? vk::SamplerYcbcrRange::eItuFull
                                                  : vk::SamplerYcbcrRange::eItuNarrow,
              .xChromaOffset = siting,
              .yChromaOffset = siting}};
}

// A sampler that converts must be a part of the pipeline's layout, so Pipelines cannot serve.
class ConvertingPipeline {
 public:
  ConvertingPipeline(const vk::raii::Device& device, vk::Sampler sampler) {
    constexpr auto kStage = vk::ShaderStageFlagBits::eCompute;
    const std::array<vk::DescriptorSetLayoutBinding, 2> bindings{
        {{0, vk::DescriptorType::eStorageBuffer, 1, kStage},
         {1, vk::DescriptorType::eCombinedImageSampler, 1, kStage, &sampler}}};
    set_layout_ = {device, vk::DescriptorSetLayoutCreateInfo{.bindingCount = bindings.size(),
                                                             .pBindings = bindings.data()}};
    layout_ = {device,
               vk::PipelineLayoutCreateInfo{.setLayoutCount = 1, .pSetLayouts = &*set_layout_}};
    const std::string_view code = embedded("vulkan/ycbcr.comp");
    const vk::raii::ShaderModule shader(
        device,
        {.codeSize = code.size(), .pCode = reinterpret_cast<const std::uint32_t*>(code.data())});
    pipeline_ = {
        device, nullptr,
        vk::ComputePipelineCreateInfo{
            .stage = {.stage = kStage, .module = *shader, .pName = "main"}, .layout = *layout_}};
    // Each plane may take a descriptor.
    const std::array<vk::DescriptorPoolSize, 2> sizes{
        {{vk::DescriptorType::eStorageBuffer, 1}, {vk::DescriptorType::eCombinedImageSampler, 4}}};
    pool_ = {device, vk::DescriptorPoolCreateInfo{
                         .maxSets = 1, .poolSizeCount = sizes.size(), .pPoolSizes = sizes.data()}};
  }

  // Once only.
  void bind(Device& device, const vk::DescriptorBufferInfo& output, vk::ImageView view) const {
    const vk::DescriptorSet set =
        (*device.handle())
            .allocateDescriptorSets(
                {.descriptorPool = *pool_, .descriptorSetCount = 1, .pSetLayouts = &*set_layout_},
                *device.handle().getDispatcher())
            .front();
    const vk::DescriptorImageInfo source{{}, view, vk::ImageLayout::eShaderReadOnlyOptimal};
    const std::array<vk::WriteDescriptorSet, 2> writes{
        {{.dstSet = set,
          .descriptorCount = 1,
          .descriptorType = vk::DescriptorType::eStorageBuffer,
          .pBufferInfo = &output},
         {.dstSet = set,
          .dstBinding = 1,
          .descriptorCount = 1,
          .descriptorType = vk::DescriptorType::eCombinedImageSampler,
          .pImageInfo = &source}}};
    device.handle().updateDescriptorSets(writes, {});
    const vk::raii::CommandBuffer& commands = device.queue().commands();
    commands.bindPipeline(vk::PipelineBindPoint::eCompute, *pipeline_);
    commands.bindDescriptorSets(vk::PipelineBindPoint::eCompute, *layout_, 0, set, {});
  }

 private:
  vk::raii::DescriptorSetLayout set_layout_{nullptr};
  vk::raii::PipelineLayout layout_{nullptr};
  vk::raii::Pipeline pipeline_{nullptr};
  vk::raii::DescriptorPool pool_{nullptr};
};

}  // namespace

Texels sample_ycbcr(Image& image, const YuvConversion& conversion) {
  image.require(Use::sample);
  Device& device = image.device();
  const vk::raii::SamplerYcbcrConversion converter = create_conversion(image, conversion);
  const vk::SamplerYcbcrConversionInfo converts{.conversion = *converter};
  constexpr auto kClamp = vk::SamplerAddressMode::eClampToEdge;
  const vk::raii::Sampler sampler(
      device.handle(),
      {.pNext = &converts, .addressModeU = kClamp, .addressModeV = kClamp, .addressModeW = kClamp});
  const vk::raii::ImageView view(device.handle(),
                                 {.pNext = &converts,
                                  .image = image.handle(),
                                  .viewType = vk::ImageViewType::e2D,
                                  .format = image.format(),
                                  .subresourceRange = {image.aspects(), 0, 1, 0, 1}});
  const ConvertingPipeline pipeline(device.handle(), *sampler);
  Queue& queue = device.queue();
  const OnExit before_they_go([&] { queue.drain(); });

  const Extent extent = image.spec().extent;
  Texels texels(shader_layout(ShaderKind::floating), extent);
  const Staging output = queue.stage(texels.bytes().size());
  image.transition(vk::ImageLayout::eShaderReadOnlyOptimal);
  pipeline.bind(device, output.range, *view);
  queue.commands().dispatch(extent.width, extent.height, 1);
  queue.barrier();
  queue.finish();
  std::memcpy(texels.data(), output.data, texels.bytes().size());
  return texels;
}

}  // namespace interop::vulkan
