#pragma once

#include <compare>
#include <map>
#include <string>

#include "vulkan/api.h"

namespace interop::vulkan {

// A render pass that loads and stores. An attachment of undefined format is absent.
struct PassKey {
  vk::Format color = vk::Format::eUndefined;
  vk::Format depth_stencil = vk::Format::eUndefined;
  unsigned samples = 1;
  VkImageAspectFlags cleared = 0;  // in place of the load

  auto operator<=>(const PassKey&) const = default;
};

// The bindings that a shader uses, as bits: a storage buffer at binding 0, a sampled image at 1,
// and a storage image at 2.
using BindingMask = unsigned;

enum class DepthMode { off, write, test, test_and_write };
enum class StencilMode { off, write, test };

// Viewport, scissor and the stencil masks and reference are dynamic.
struct GraphicsKey {
  std::string vertex = "cover.vert";
  std::string fragment;
  PassKey pass;
  BindingMask bindings = 0;
  DepthMode depth = DepthMode::off;
  StencilMode stencil = StencilMode::off;

  auto operator<=>(const GraphicsKey&) const = default;
};

// Pipelines, made on first use. All have the same range of push constants.
class Pipelines {
 public:
  static constexpr vk::ShaderStageFlags kStages = vk::ShaderStageFlagBits::eVertex |
                                                  vk::ShaderStageFlagBits::eFragment |
                                                  vk::ShaderStageFlagBits::eCompute;

  explicit Pipelines(const vk::raii::Device& device);

  [[nodiscard]] vk::PipelineLayout layout(BindingMask bindings) const {
    return *layouts_.at(bindings);
  }
  [[nodiscard]] vk::Sampler nearest_sampler() const { return *sampler_; }
  [[nodiscard]] vk::raii::DescriptorPool create_pool(unsigned sets) const;
  [[nodiscard]] vk::DescriptorSet allocate_set(vk::DescriptorPool pool, BindingMask bindings) const;

  vk::RenderPass pass(const PassKey& key);
  vk::Pipeline graphics(const GraphicsKey& key);
  vk::Pipeline compute(const std::string& shader, BindingMask bindings);
  // The queue must have finished.
  void clear();

 private:
  [[nodiscard]] vk::raii::ShaderModule load(const std::string& shader) const;
  [[nodiscard]] vk::raii::RenderPass create_pass(const PassKey& key) const;
  vk::raii::Pipeline create_graphics(const GraphicsKey& key);

  const vk::raii::Device& device_;
  vk::raii::Sampler sampler_;
  std::vector<vk::raii::DescriptorSetLayout> set_layouts_;
  std::vector<vk::raii::PipelineLayout> layouts_;
  std::map<PassKey, vk::raii::RenderPass> passes_;
  std::map<GraphicsKey, vk::raii::Pipeline> graphics_;
  std::map<std::string, vk::raii::Pipeline> compute_;
};

}  // namespace interop::vulkan
