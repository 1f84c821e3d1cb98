#include "vulkan/ways.h"

#include <cstring>

#include "base/errors.h"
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

vk::BufferImageCopy copy_region(const ImageSpec& spec, const Staging& staging, Part part,
                                Offset offset, Extent extent) {
  const bool volume = spec.shape == Shape::d3;
  return {.bufferOffset = staging.range.offset,
          .imageSubresource = {to_vulkan(part.aspect), part.level, volume ? 0 : offset.z,
                               volume ? 1 : extent.depth},
          .imageOffset = {static_cast<std::int32_t>(offset.x), static_cast<std::int32_t>(offset.y),
                          static_cast<std::int32_t>(volume ? offset.z : 0)},
          .imageExtent = {extent.width, extent.height, volume ? extent.depth : 1}};
}

Texels read_back(Queue& queue, const Staging& staging, Texels texels) {
  queue.barrier();
  queue.finish();
  std::memcpy(texels.data(), staging.data, texels.bytes().size());
  return texels;
}

vk::ClearColorValue clear_color(const Texels& texels) {
  const Texels value = texels.cropped({}, {}).for_shader();
  vk::ClearColorValue color;
  std::memcpy(color.uint32.data(), value.data(), sizeof color);
  return color;
}

}  // namespace

void upload(Image& image, const Patch& patch) {
  Queue& queue = image.device().queue();
  const Staging staging = queue.stage(patch.texels.bytes());
  image.transition(vk::ImageLayout::eTransferDstOptimal);
  queue.commands().copyBufferToImage(
      staging.range.buffer, image.handle(), image.layout(),
      copy_region(image.spec(), staging, patch.part, patch.offset, patch.texels.extent()));
}

void clear(Image& image, const Patch& patch) {
  image.transition(vk::ImageLayout::eTransferDstOptimal);
  image.device().queue().commands().clearColorImage(
      image.handle(), image.layout(), clear_color(patch.texels), image.range(patch.part));
}

void render(Image& image, const Patch& patch) {
  const Staging values = image.device().queue().stage(patch.texels.for_shader().bytes());
  Box box{.offset = patch.offset, .extent = patch.texels.extent(), .samples = image.spec().samples};
  for (; box.slice < box.extent.depth; ++box.slice) {
    RenderPass pass({.color = &image,
                     .level = patch.part.level,
                     .layer = patch.offset.z + box.slice / box.samples});
    pass.use({.fragment = variant("draw.frag", patch.texels.layout())}, {.buffer = values.range});
    pass.restrict_to(box.offset, box.extent);
    push(image.device(), box);
    pass.draw();
  }
}

void store(Image& image, const Patch& patch) {
  Device& device = image.device();
  require(device.features().shaderStorageImageWriteWithoutFormat != 0,
          "Vulkan lacks shaderStorageImageWriteWithoutFormat");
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
  Texels texels(image.spec().format->layout(part.aspect), image.spec().stored_extent(part.level));
  const Staging staging = queue.stage(texels.bytes().size());
  image.transition(vk::ImageLayout::eTransferSrcOptimal);
  queue.commands().copyImageToBuffer(image.handle(), image.layout(), staging.range.buffer,
                                     copy_region(image.spec(), staging, part, {}, texels.extent()));
  return read_back(queue, staging, std::move(texels));
}

Texels fetch(Image& image, Part part) {
  Device& device = image.device();
  const ImageSpec& spec = image.spec();
  const TexelLayout& layout = spec.format->layout(part.aspect);
  Texels texels(shader_layout(layout.kind()), spec.stored_extent(part.level));
  const Staging staging = device.queue().stage(texels.bytes().size());

  // The shader's VIEW, and the type of view that it samples.
  std::pair view{spec.samples > 1 ? 1 : 0, vk::ImageViewType::e2DArray};
  if (spec.shape == Shape::d1 || spec.shape == Shape::d1_array) {
    view = {2, vk::ImageViewType::e1DArray};
  } else if (spec.shape == Shape::d3) {
    view = {3, vk::ImageViewType::e3D};
  }
  image.transition(vk::ImageLayout::eShaderReadOnlyOptimal);
  push(device, Box{.extent = texels.extent(), .samples = spec.samples});
  dispatch(device, fmt::format("{}.{}", variant("fetch.comp", layout), view.first),
           {.buffer = staging.range, .sampled = image.view(view.second, image.range(part))},
           texels.extent());
  return read_back(device.queue(), staging, std::move(texels));
}

}  // namespace interop::vulkan
