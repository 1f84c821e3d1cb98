#include "vulkan/ways.h"

#include <cstring>

#include "base/errors.h"
#include "format/depth_probe.h"
#include "format/own_formats.h"
#include "vulkan/passes.h"

namespace interop::vulkan {
namespace {

// The push constants of shaders/vulkan/box.glsl.
struct Box {
  Offset offset;
  std::uint32_t slice = 0;
  Extent extent;
  std::uint32_t samples = 1;
  std::uint32_t stencil_bit = 0;
};

std::string variant(std::string_view shader, const TexelLayout& layout) {
  return fmt::format("{}.{}", shader, static_cast<int>(layout.kind()));
}

vk::BufferImageCopy copy_region(const ImageSpec& spec, const Staging& staging, const Patch& patch) {
  const auto [offset, extent] = region_of(spec, patch);
  const Part part = patch.part;
  const bool volume = spec.shape == Shape::d3;
  return {.bufferOffset = staging.range.offset,
          .imageSubresource = {to_vulkan(part.aspect), part.level, volume ? 0 : offset.z,
                               volume ? 1 : extent.depth},
          .imageOffset = {static_cast<std::int32_t>(offset.x), static_cast<std::int32_t>(offset.y),
                          static_cast<std::int32_t>(volume ? offset.z : 0)},
          .imageExtent = {extent.width, extent.height, volume ? extent.depth : 1}};
}

Texels read_back(Queue& queue, const Staging& staging, Texels texels) {
  queue.collect();
  std::memcpy(texels.data(), staging.data, texels.bytes().size());
  return texels;
}

vk::ClearValue clear_value(const Patch& patch) {
  const Texels first = patch.texels.cropped({}, {}).for_shader();
  if (patch.part.aspect != Aspect::color) {
    const double value = first.value(0)[0];
    return patch.part.aspect == Aspect::depth
               ? vk::ClearDepthStencilValue{static_cast<float>(value), 0}
               : vk::ClearDepthStencilValue{0, static_cast<std::uint32_t>(value)};
  }
  vk::ClearColorValue color;
  std::memcpy(color.uint32.data(), first.data(), sizeof color);
  return color;
}

Attachments attachments_for(Image& image, const Patch& patch, unsigned layer) {
  Attachments attachments{.level = patch.part.level, .layer = patch.offset.z + layer};
  (patch.part.aspect == Aspect::color ? attachments.color : attachments.depth_stencil) = &image;
  return attachments;
}

// A shader cannot write stencil, so each bit is set by a draw that discards where it is clear.
void render_stencil(Device& device, RenderPass& pass, Box box, const Staging& values) {
  if (box.slice % box.samples == 0) {
    pass.clear(Aspect::stencil, vk::ClearDepthStencilValue{}, box.offset, box.extent);
  }
  pass.use({.fragment = "stencil.frag", .stencil = StencilMode::write}, {.buffer = values.range});
  for (box.stencil_bit = 1; box.stencil_bit <= 0x80; box.stencil_bit <<= 1) {
    pass.select_stencil_bits(box.stencil_bit);
    push(device, box);
    pass.draw();
  }
}

// The device's feature covers only the formats that SPIR-V can name. The extension tells of each.
bool stores_without_format(const Image& image) {
  const Device& device = image.device();
  if (!device.has(VK_KHR_FORMAT_FEATURE_FLAGS_2_EXTENSION_NAME)) {
    return device.features().shaderStorageImageWriteWithoutFormat != 0;
  }
  const auto features =
      device.physical()
          .getFormatProperties2<vk::FormatProperties2, vk::FormatProperties3>(image.format())
          .get<vk::FormatProperties3>();
  return bool{(image.spec().tiling == Tiling::linear ? features.linearTilingFeatures
                                                     : features.optimalTilingFeatures) &
              vk::FormatFeatureFlagBits2::eStorageWriteWithoutFormat};
}

// A picture that is white where fragments with these depths pass the key's test.
Texels test_picture(Image& image, Image& picture, const GraphicsKey& key, const Texels& depths,
                    unsigned stencil_bit) {
  const Staging values = image.device().queue().stage(depths.for_shader().bytes());
  {
    RenderPass pass({.color = &picture, .depth_stencil = &image});
    pass.clear(Aspect::color, {}, {}, depths.extent());
    pass.use(key, {.buffer = values.range});
    pass.select_stencil_bits(stencil_bit);
    push(image.device(), Box{.extent = depths.extent()});
    pass.draw();
  }
  return download(picture, {});
}

Texels fetch_slices(Image& image, Part part, unsigned first, unsigned count) {
  Device& device = image.device();
  const ImageSpec& spec = image.spec();
  const Extent whole = spec.fetched_extent(part.level);
  Texels texels(spec.format->fetched_layout(part.aspect), {whole.width, whole.height, count});
  const Staging staging = device.queue().stage(texels.bytes().size());

  // The shader's VIEW, and the type of view that it samples.
  std::pair view{spec.samples > 1 ? 1 : 0, vk::ImageViewType::e2DArray};
  if (spec.shape == Shape::d1 || spec.shape == Shape::d1_array) {
    view = {2, vk::ImageViewType::e1DArray};
  } else if (spec.shape == Shape::d3) {
    view = {3, vk::ImageViewType::e3D};
  }
  image.transition(vk::ImageLayout::eShaderReadOnlyOptimal);
  push(device, Box{.offset = {0, 0, first}, .extent = texels.extent(), .samples = spec.samples});
  dispatch(device, fmt::format("{}.{}", variant("fetch.comp", texels.layout()), view.first),
           {.buffer = staging.range, .sampled = image.view(view.second, image.range(part))},
           texels.extent());
  return read_back(device.queue(), staging, std::move(texels));
}

}  // namespace

void upload(Image& image, const Patch& patch) {
  Queue& queue = image.device().queue();
  const Staging staging = queue.stage(patch.texels.bytes());
  image.transition(vk::ImageLayout::eTransferDstOptimal);
  queue.commands().copyBufferToImage(staging.range.buffer, image.handle(), image.layout(),
                                     copy_region(image.spec(), staging, patch));
}

void clear(Image& image, const Patch& patch) {
  image.transition(vk::ImageLayout::eTransferDstOptimal);
  const vk::raii::CommandBuffer& commands = image.device().queue().commands();
  const vk::ClearValue value = clear_value(patch);
  if (patch.part.aspect == Aspect::color) {
    commands.clearColorImage(image.handle(), image.layout(), value.color, image.range(patch.part));
  } else {
    commands.clearDepthStencilImage(image.handle(), image.layout(), value.depthStencil,
                                    image.range(patch.part));
  }
}

void clear_attachment(Image& image, const Patch& patch) {
  RenderPass(attachments_for(image, patch, 0))
      .clear(patch.part.aspect, clear_value(patch), patch.offset, patch.texels.extent());
}

void clear_on_load(Image& image, const Patch& patch) {
  Attachments attachments = attachments_for(image, patch, 0);
  attachments.cleared = to_vulkan(patch.part.aspect);
  attachments.clear_value = clear_value(patch);
  const RenderPass pass(attachments);
}

void render(Image& image, const Patch& patch) {
  Queue& queue = image.device().queue();
  const GraphicsKey key = patch.part.aspect == Aspect::color
                              ? GraphicsKey{.fragment = variant("draw.frag", patch.texels.layout())}
                              : GraphicsKey{.fragment = "depth.frag.0", .depth = DepthMode::write};
  Box box{.offset = patch.offset, .extent = patch.texels.extent(), .samples = image.spec().samples};
  const Extent slice{box.extent.width, box.extent.height};
  for (; box.slice < box.extent.depth; ++box.slice) {
    if (box.slice != 0 && slice.count() > kTexelsInLargeSlice) {
      queue.finish();  // frees the last slice's staging
    }
    const Staging values =
        queue.stage(patch.texels.cropped({0, 0, box.slice}, slice).for_shader().bytes());
    RenderPass pass(attachments_for(image, patch, box.slice / box.samples));
    pass.restrict_to(box.offset, box.extent);
    if (patch.part.aspect == Aspect::stencil) {
      render_stencil(image.device(), pass, box, values);
    } else {
      pass.use(key, {.buffer = values.range});
      push(image.device(), box);
      pass.draw();
    }
  }
}

void store(Image& image, const Patch& patch) {
  Device& device = image.device();
  require(stores_without_format(image), "Vulkan lacks stores without a format qualifier for {}",
          image.spec().format->name);
  const Staging values = device.queue().stage(patch.texels.for_shader().bytes());
  image.transition(vk::ImageLayout::eGeneral);
  push(device, Box{.offset = patch.offset, .extent = patch.texels.extent()});
  dispatch(device, variant("store.comp", patch.texels.layout()),
           {.buffer = values.range,
            .storage = image.view(vk::ImageViewType::e2D, image.range(patch.part))},
           patch.texels.extent());
}

Texels download(Image& image, Part part) {
  Queue& queue = image.device().queue();
  Patch whole{Texels(image.spec().format->layout(part.aspect), image.spec().stored_extent(part)),
              part};
  const Staging staging = queue.stage(whole.texels.bytes().size());
  image.transition(vk::ImageLayout::eTransferSrcOptimal);
  queue.commands().copyImageToBuffer(image.handle(), image.layout(), staging.range.buffer,
                                     copy_region(image.spec(), staging, whole));
  return read_back(queue, staging, std::move(whole.texels));
}

Texels read_by_testing(Image& image, Part part) {
  const Extent extent = image.spec().extent;
  Image picture(image.device(), {.format = &rgba8_format(), .extent = extent});
  picture.allocate();
  if (part.aspect == Aspect::depth) {
    return depth_by_testing(
        image.spec().format->layout(part.aspect), extent, [&](const Texels& depths) {
          return test_picture(image, picture,
                              {.fragment = "depth.frag.1", .depth = DepthMode::test}, depths, 0);
        });
  }
  const Texels depths(uniform_layout(1, 32, Numeric::sfloat), extent);
  return stencil_by_testing(extent, [&](unsigned bit) {
    return test_picture(image, picture, {.fragment = "depth.frag.1", .stencil = StencilMode::test},
                        depths, bit);
  });
}

Texels fetch(Image& image, Part part) {
  return fetch_slices(image, part, 0, image.spec().fetched_extent(part.level).depth);
}

Texels fetch_slice(Image& image, Part part, unsigned z) {
  return fetch_slices(image, part, z, 1);
}

}  // namespace interop::vulkan
