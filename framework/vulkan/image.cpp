#include "vulkan/image.h"

#include <algorithm>

#include "base/errors.h"
#include "vulkan/dma_buf.h"
#include "vulkan/host_copy_api.h"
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

vk::ImageUsageFlags wanted_usage(const Creation& creation, const Format& format) {
  const std::array<vk::ImageUsageFlags, 4> wanted{
      {{},
       Usage::eSampled |
           (format.has(Aspect::color) ? Usage::eColorAttachment : Usage::eDepthStencilAttachment),
       Usage::eSampled | Usage::eStorage | Usage::eTransferDst,
       Usage::eSampled | Usage::eTransferSrc | Usage::eTransferDst}};
  return wanted.at(static_cast<std::size_t>(creation.usages));
}

bool has_list(const ImageOptions& options) {
  return options.creation->views >= Views::own_format;
}

// Among the formats of whole bytes, each sRGB one comes six after its UNORM twin.
std::optional<vk::Format> srgb_twin(vk::Format format) {
  using F = vk::Format;
  for (const vk::Format unorm : {F::eR8Unorm, F::eR8G8Unorm, F::eR8G8B8Unorm, F::eB8G8R8Unorm,
                                 F::eR8G8B8A8Unorm, F::eB8G8R8A8Unorm, F::eA8B8G8R8UnormPack32}) {
    const auto srgb = static_cast<vk::Format>(static_cast<int>(unorm) + 6);
    if (format == unorm || format == srgb) {
      return format == unorm ? srgb : unorm;
    }
  }
  return std::nullopt;
}

vk::ImageCreateInfo describe(const ImageSpec& spec, const ImageOptions& options) {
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
  if (options.dma_buf) {
    info.tiling = vk::ImageTiling::eDrmFormatModifierEXT;
  }
  if (options.creation->views == Views::if_gl_has_them ? options.mutable_format
                                                       : has_list(options)) {
    info.flags |= vk::ImageCreateFlagBits::eMutableFormat;
  }
  return info;
}

class FormatList {
 public:
  // Puts the list before `chain`, if the options ask for one.
  const void* before(const void* chain, vk::Format format, const ImageOptions& options) {
    const auto twin =
        options.creation->views == Views::with_srgb ? srgb_twin(format) : std::nullopt;
    formats_ = {format, twin.value_or(format)};
    info_ = vk::ImageFormatListCreateInfo{
        .pNext = chain, .viewFormatCount = twin ? 2U : 1U, .pViewFormats = formats_.data()};
    return has_list(options) ? &info_ : chain;
  }

 private:
  std::array<vk::Format, 2> formats_{};
  vk::ImageFormatListCreateInfo info_;
};

// Skips the case unless the driver has the extensions for it. Returns the usage that they add.
vk::ImageUsageFlags require_creation(const Device& device, const ImageSpec& spec,
                                     const ImageOptions& options) {
  if (has_list(options)) {
    device.require(VK_KHR_IMAGE_FORMAT_LIST_EXTENSION_NAME);
  }
  if (!options.creation->host_copies) {
    return {};
  }
  device.require(host_copy::kExtension);
  const auto features = device.physical()
                            .getFormatProperties2<vk::FormatProperties2, vk::FormatProperties3>(
                                static_cast<vk::Format>(spec.format->vk_format))
                            .get<vk::FormatProperties3>();
  require(bool{(spec.tiling == Tiling::linear ? features.linearTilingFeatures
                                              : features.optimalTilingFeatures) &
               host_copy::kFormatFeature},
          "Vulkan lacks host copies for {} with {} tiling", spec.format->name,
          name_of(spec.tiling));
  return host_copy::kUsage;
}

// How the image can be shared, or nothing if the driver does not offer it at all.
std::optional<vk::ExternalMemoryProperties> query(const Device& device,
                                                  const vk::ImageCreateInfo& info,
                                                  const ImageOptions& options) {
  const Sharing sharing = options.sharing;
  const vk::PhysicalDeviceImageDrmFormatModifierInfoEXT modifier{
      .drmFormatModifier = options.dma_buf.value_or(DmaBufLayout{}).modifier};
  const vk::PhysicalDeviceExternalImageFormatInfo handle{
      .pNext = options.dma_buf ? &modifier : nullptr,
      .handleType = sharing.value_or(vk::ExternalMemoryHandleTypeFlagBits{})};
  FormatList list;
  const void* chain = list.before(sharing ? &handle : nullptr, info.format, options);
  const vk::PhysicalDeviceImageFormatInfo2 question{.pNext = chain,
                                                    .format = info.format,
                                                    .type = info.imageType,
                                                    .tiling = info.tiling,
                                                    .usage = info.usage,
                                                    .flags = info.flags};
  // An unshared image asks nothing about sharing, so that no fault of sharing can reach a helper.
  vk::ExternalImageFormatProperties external;
  vk::ImageFormatProperties2 answer{.pNext = sharing ? &external : nullptr};
  const vk::Result result =
      (*device.physical())
          .getImageFormatProperties2(&question, &answer, *device.physical().getDispatcher());
  if (result == vk::Result::eErrorFormatNotSupported) {
    return std::nullopt;
  }
  check(result == vk::Result::eSuccess, "vkGetPhysicalDeviceImageFormatProperties2 gave {}",
        vk::to_string(result));
  const vk::ImageFormatProperties& limits = answer.imageFormatProperties;
  const bool fits =
      info.extent.width <= limits.maxExtent.width &&
      info.extent.height <= limits.maxExtent.height &&
      info.extent.depth <= limits.maxExtent.depth && info.mipLevels <= limits.maxMipLevels &&
      info.arrayLayers <= limits.maxArrayLayers && (info.samples & limits.sampleCounts);
  return fits ? std::optional(external.externalMemoryProperties) : std::nullopt;
}

vk::FormatFeatureFlags modifier_features(const Device& device, vk::Format format,
                                         const DmaBufLayout& layout) {
  for (const auto& listed : list_modifiers(device, format)) {
    if (listed.drmFormatModifier == layout.modifier &&
        (layout.plane_count == 0 || layout.plane_count == listed.drmFormatModifierPlaneCount)) {
      return listed.drmFormatModifierTilingFeatures;
    }
  }
  return {};
}

vk::FormatFeatureFlags features_of(const Device& device, const vk::ImageCreateInfo& info,
                                   const ImageOptions& options) {
  if (options.dma_buf) {
    vk::FormatFeatureFlags features = modifier_features(device, info.format, *options.dma_buf);
    for (const std::uint64_t other : options.other_modifiers) {
      features &= modifier_features(device, info.format, {.modifier = other});
    }
    // A modifier says all about the layout, so there is no need to ask for every usage.
    return options.storage ? features : features & ~vk::FormatFeatureFlags(Feature::eStorageImage);
  }
  const auto properties = device.knows(info.format)
                              ? device.physical().getFormatProperties(info.format)
                              : vk::FormatProperties{};
  return info.tiling == vk::ImageTiling::eLinear ? properties.linearTilingFeatures
                                                 : properties.optimalTilingFeatures;
}

vk::raii::Image create(const Device& device, vk::ImageCreateInfo info,
                       const ImageOptions& options) {
  const DmaBufLayout dma_buf = options.dma_buf.value_or(DmaBufLayout{});
  std::array<vk::SubresourceLayout, 4> planes;
  std::ranges::transform(dma_buf.planes, planes.begin(), [](auto plane) {
    return vk::SubresourceLayout{.offset = plane.offset, .rowPitch = plane.pitch};
  });
  const vk::ImageDrmFormatModifierExplicitCreateInfoEXT given{
      .drmFormatModifier = dma_buf.modifier,
      .drmFormatModifierPlaneCount = dma_buf.plane_count,
      .pPlaneLayouts = planes.data()};
  std::vector<std::uint64_t> modifiers = options.other_modifiers;
  modifiers.push_back(dma_buf.modifier);
  const vk::ImageDrmFormatModifierListCreateInfoEXT chosen{
      .drmFormatModifierCount = static_cast<std::uint32_t>(modifiers.size()),
      .pDrmFormatModifiers = modifiers.data()};
  vk::ExternalMemoryImageCreateInfo shared{.handleTypes = handle_types(options.sharing)};
  if (options.dma_buf) {
    shared.pNext = dma_buf.plane_count != 0 ? static_cast<const void*>(&given) : &chosen;
  }
  FormatList list;
  info.pNext = list.before(options.sharing ? &shared : nullptr, info.format, options);
  try {
    return {device.handle(), info};
  } catch (const vk::InvalidDrmFormatModifierPlaneLayoutEXTError& error) {
    throw Refusal("Vulkan", error.code().message(), say("Vulkan refused the layout of the planes"));
  }
}

}  // namespace

vk::ImageAspectFlagBits to_vulkan(Aspect aspect) {
  constexpr std::array kAspects{vk::ImageAspectFlagBits::eColor, vk::ImageAspectFlagBits::eDepth,
                                vk::ImageAspectFlagBits::eStencil, vk::ImageAspectFlagBits::ePlane0,
                                vk::ImageAspectFlagBits::ePlane1};
  return kAspects.at(static_cast<std::size_t>(aspect));
}

Image::Image(Device& device, const ImageSpec& spec, const ImageOptions& options)
    : device_(device), spec_(spec), sharing_(options.sharing), creation_(*options.creation) {
  vk::ImageCreateInfo info = describe(spec, options);
  features_ = features_of(device, info, options);
  info.usage = supported_usage(features_);
  interop::require((info.usage & Usage::eTransferSrc) && (info.usage & Usage::eTransferDst),
                   "Vulkan lacks {} with {} tiling", spec.format->name, name_of(spec.tiling));
  if (const vk::ImageUsageFlags wanted = wanted_usage(creation_, *spec.format)) {
    interop::require((info.usage & wanted) == wanted, "Vulkan offers no {} that {}",
                     spec.format->name, creation_.description);
    info.usage = wanted;
  }
  info.usage |= require_creation(device, spec, options);
  if (spec.samples > 1 &&
      (device.features().shaderStorageImageMultisample == 0 || !query(device, info, options))) {
    info.usage &= ~vk::ImageUsageFlags(Usage::eStorage);  // optional with several samples
  }
  const auto external = query(device, info, options);
  interop::require(external.has_value(), "Vulkan offers no {}image that is {}",
                   sharing_ ? "external " : "", to_string(spec));
  const bool imports = (options.dma_buf && options.dma_buf->plane_count != 0) ||
                       sharing_ == vk::ExternalMemoryHandleTypeFlagBits::eHostAllocationEXT;
  interop::require(!sharing_ || can_share(*external, imports),
                   "Vulkan cannot {} an image that is {}", imports ? "import" : "export",
                   to_string(spec));
  external_ = *external;
  usage_ = info.usage;
  image_ = create(device, info, options);
}

Image::~Image() {
  device_.queue().drain();
}

Needs Image::needs() const {
  Needs needs = to_needs(
      device_.handle()
          .getImageMemoryRequirements2<vk::MemoryRequirements2, vk::MemoryDedicatedRequirements>(
              {.image = *image_}),
      external_, {.image = *image_});
  needs.dedicated_preferred = needs.dedicated_preferred || creation_.dedicated;
  return needs;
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
      // A driver may list a depth format as a colour attachment, and not as a depth attachment.
      return bool{usage_ & (spec_.format->has(Aspect::color) ? Usage::eColorAttachment
                                                             : Usage::eDepthStencilAttachment)};
    case Use::storage:
      return bool{usage_ & Usage::eStorage};
    default:
      return bool{usage_ & Usage::eTransferSrc};
  }
}

void Image::require(Use use) const {
  interop::require(allows(use), "Vulkan lacks {} for {} with {} tiling", name_of(use),
                   spec_.format->name, name_of(spec_.tiling));
}

void Image::transition(vk::ImageLayout layout) {
  record_barrier(layout, VK_QUEUE_FAMILY_IGNORED, VK_QUEUE_FAMILY_IGNORED);
}

void Image::release() {
  record_barrier(layout_, device_.queue_family(), other_family(sharing_));
}

void Image::acquire(vk::ImageLayout left) {
  layout_ = left;
  if (left == vk::ImageLayout::eUndefined) {  // without contents there is nothing to transfer
    transition(vk::ImageLayout::eGeneral);
  } else {
    record_barrier(left, other_family(sharing_), device_.queue_family());
  }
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
  if (spec_.format->has(Aspect::luma)) {  // planes in one allocation change layout together
    return vk::ImageAspectFlagBits::eColor;
  }
  vk::ImageAspectFlags all;
  for (const Plane& plane : spec_.format->planes) {
    all |= to_vulkan(plane.aspect);
  }
  return all;
}

}  // namespace interop::vulkan
