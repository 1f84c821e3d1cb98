#include "vulkan/image.h"

#include "base/errors.h"
#include "vulkan/queue.h"

namespace interop::vulkan {
namespace {

using Feature = vk::FormatFeatureFlagBits;
using Usage = vk::ImageUsageFlagBits;

vk::ImageUsageFlags supported_usage(vk::FormatFeatureFlags features) {
  const std::array<std::pair<Feature, vk::ImageUsageFlags>, 6> usages{{
      {Feature::eTransferSrc, Usage::eTransferSrc},
      {Feature::eTransferDst, Usage::eTransferDst},
      {Feature::eSampledImage, Usage::eSampled},
      {Feature::eStorageImage, Usage::eStorage},
      {Feature::eColorAttachment, Usage::eColorAttachment | Usage::eInputAttachment},
      {Feature::eDepthStencilAttachment, Usage::eDepthStencilAttachment | Usage::eInputAttachment},
  }};
  vk::ImageUsageFlags usage;
  for (const auto& [feature, granted] : usages) {
    if (features & feature) {
      usage |= granted;
    }
  }
  return usage;
}

vk::ImageCreateInfo describe(const ImageSpec& spec, bool mutable_format) {
  vk::ImageCreateInfo info{
      .imageType = vk::ImageType::e2D,
      .format = static_cast<vk::Format>(spec.format->vk_format),
      .extent = {spec.extent.width, spec.extent.height, spec.extent.depth / spec.layers()},
      .mipLevels = spec.levels,
      .arrayLayers = spec.layers(),
      .samples = static_cast<vk::SampleCountFlagBits>(spec.samples),
      .tiling =
          spec.tiling == Tiling::linear ? vk::ImageTiling::eLinear : vk::ImageTiling::eOptimal};
  if (spec.shape == Shape::d1 || spec.shape == Shape::d1_array) {
    info.imageType = vk::ImageType::e1D;
  } else if (spec.shape == Shape::d3) {
    info.imageType = vk::ImageType::e3D;
  } else if (spec.shape == Shape::cube || spec.shape == Shape::cube_array) {
    info.flags |= vk::ImageCreateFlagBits::eCubeCompatible;
  }
  if (mutable_format) {
    info.flags |= vk::ImageCreateFlagBits::eMutableFormat;
  }
  return info;
}

// How the image can be shared, or nothing if the driver does not offer it at all.
std::optional<vk::ExternalMemoryProperties> query(const Device& device,
                                                  const vk::ImageCreateInfo& info,
                                                  Sharing sharing) {
  const vk::PhysicalDeviceExternalImageFormatInfo handle{
      .handleType = sharing.value_or(vk::ExternalMemoryHandleTypeFlagBits{})};
  try {
    const auto answer = device.physical()
                            .getImageFormatProperties2<vk::ImageFormatProperties2,
                                                       vk::ExternalImageFormatProperties>(
                                {.pNext = sharing ? &handle : nullptr,
                                 .format = info.format,
                                 .type = info.imageType,
                                 .tiling = info.tiling,
                                 .usage = info.usage,
                                 .flags = info.flags});
    const auto& limits = answer.get<vk::ImageFormatProperties2>().imageFormatProperties;
    if (info.extent.width <= limits.maxExtent.width &&
        info.extent.height <= limits.maxExtent.height &&
        info.extent.depth <= limits.maxExtent.depth && info.mipLevels <= limits.maxMipLevels &&
        info.arrayLayers <= limits.maxArrayLayers && (info.samples & limits.sampleCounts)) {
      return answer.get<vk::ExternalImageFormatProperties>().externalMemoryProperties;
    }
  } catch (const vk::FormatNotSupportedError&) {
    return std::nullopt;
  }
  return std::nullopt;
}

}  // namespace

vk::ImageAspectFlagBits to_vulkan(Aspect aspect) {
  constexpr std::array kAspects{vk::ImageAspectFlagBits::eColor, vk::ImageAspectFlagBits::eDepth,
                                vk::ImageAspectFlagBits::eStencil};
  return kAspects.at(static_cast<std::size_t>(aspect));
}

Image::Image(Device& device, const ImageSpec& spec, const ImageOptions& options)
    : device_(device), spec_(spec), sharing_(options.sharing) {
  if (device.knows(format())) {
    const vk::FormatProperties properties = device.physical().getFormatProperties(format());
    features_ = spec.tiling == Tiling::linear ? properties.linearTilingFeatures
                                              : properties.optimalTilingFeatures;
  }
  vk::ImageCreateInfo info = describe(spec, options.mutable_format);
  info.usage = supported_usage(features_);
  interop::require((info.usage & Usage::eTransferSrc) && (info.usage & Usage::eTransferDst),
                   "Vulkan lacks {} with {} tiling", spec.format->name, name_of(spec.tiling));
  if (spec.samples > 1 &&
      (device.features().shaderStorageImageMultisample == 0 || !query(device, info, sharing_))) {
    info.usage &= ~vk::ImageUsageFlags(Usage::eStorage);  // optional with several samples
  }
  const auto external = query(device, info, sharing_);
  interop::require(external.has_value(), "Vulkan offers no {}image that is {}",
                   sharing_ ? "external " : "", to_string(spec));
  interop::require(!sharing_ || can_share(*external, *sharing_),
                   "Vulkan cannot export an image that is {}", to_string(spec));
  external_ = *external;
  usage_ = info.usage;
  const vk::ExternalMemoryImageCreateInfo shared{.handleTypes = handle_types(sharing_)};
  info.pNext = sharing_ ? &shared : nullptr;
  image_ = {device.handle(), info};
}

Image::~Image() {
  device_.queue().drain();
}

Needs Image::needs() const {
  return to_needs(
      device_.handle()
          .getImageMemoryRequirements2<vk::MemoryRequirements2, vk::MemoryDedicatedRequirements>(
              {.image = *image_}),
      external_, {.image = *image_});
}

void Image::bind(std::shared_ptr<Memory> memory, vk::DeviceSize offset) {
  memory_ = std::move(memory);
  image_.bindMemory(memory_->handle(), offset);
}

std::shared_ptr<Memory> Image::allocate() {
  bind(std::make_shared<Memory>(device_, memory_for(device_, needs(), sharing_)));
  return memory_;
}

bool Image::allows(Use use) const {
  switch (use) {
    case Use::sample:
      return bool{usage_ & Usage::eSampled};
    case Use::filter:
      return bool{features_ & Feature::eSampledImageFilterLinear};
    case Use::render:
      return bool{usage_ & (Usage::eColorAttachment | Usage::eDepthStencilAttachment)};
    case Use::storage:
      return bool{usage_ & Usage::eStorage};
    default:
      return true;
  }
}

void Image::require(Use use) const {
  interop::require(allows(use), "Vulkan lacks {} for {} with {} tiling", name_of(use),
                   spec_.format->name, name_of(spec_.tiling));
}

void Image::transition(vk::ImageLayout layout) {
  record_barrier(layout, VK_QUEUE_FAMILY_IGNORED, VK_QUEUE_FAMILY_IGNORED);
}

void Image::release_to(std::uint32_t queue_family) {
  record_barrier(layout_, device_.queue_family(), queue_family);
}

void Image::acquire_from(std::uint32_t queue_family, vk::ImageLayout left, vk::ImageLayout layout) {
  layout_ = left;
  record_barrier(layout, queue_family, device_.queue_family());
}

void Image::record_barrier(vk::ImageLayout layout, std::uint32_t from_family,
                           std::uint32_t to_family) {
  const vk::ImageMemoryBarrier barrier{
      .srcAccessMask = vk::AccessFlagBits::eMemoryWrite,
      .dstAccessMask = vk::AccessFlagBits::eMemoryRead | vk::AccessFlagBits::eMemoryWrite,
      .oldLayout = std::exchange(layout_, layout),
      .newLayout = layout,
      .srcQueueFamilyIndex = from_family,
      .dstQueueFamilyIndex = to_family,
      .image = *image_,
      .subresourceRange = {aspects(), 0, spec_.levels, 0, spec_.layers()}};
  device_.queue().commands().pipelineBarrier(vk::PipelineStageFlagBits::eAllCommands,
                                             vk::PipelineStageFlagBits::eAllCommands, {}, {}, {},
                                             barrier);
}

vk::ImageView Image::view(vk::ImageViewType type, const vk::ImageSubresourceRange& range) {
  return device_.queue().keep(vk::raii::ImageView(
      device_.handle(),
      {.image = *image_, .viewType = type, .format = format(), .subresourceRange = range}));
}

vk::ImageSubresourceRange Image::range(Part part) const {
  return {to_vulkan(part.aspect), part.level, 1, 0, spec_.layers()};
}

vk::ImageAspectFlags Image::aspects() const {
  vk::ImageAspectFlags all;
  for (const Plane& plane : spec_.format->planes) {
    all |= to_vulkan(plane.aspect);
  }
  return all;
}

}  // namespace interop::vulkan
