#include "vulkan/copies.h"

#include <cstring>

#include "base/errors.h"
#include "vulkan/queue.h"

namespace interop::vulkan {
namespace {

bool is_volume(const Image& image) {
  return image.spec().shape == Shape::d3;
}

vk::ImageSubresourceLayers layer_at(const Image& image, const Place& place) {
  return {to_vulkan(place.part.aspect), place.part.level, is_volume(image) ? 0 : place.offset.z, 1};
}

vk::Offset3D corner_at(const Image& image, const Place& place, Extent further = {0, 0, 0}) {
  const auto number = [](unsigned value) { return static_cast<std::int32_t>(value); };
  return {number(place.offset.x + further.width), number(place.offset.y + further.height),
          number((is_volume(image) ? place.offset.z : 0) + further.depth)};
}

vk::Extent3D extent_of(const Transfer& transfer) {
  return {transfer.extent.width, transfer.extent.height, 1};
}

// Only the general layout serves as source and destination at once.
const vk::raii::CommandBuffer& prepare_images(Image& to, Image& from) {
  if (&to == &from) {
    to.transition(vk::ImageLayout::eGeneral);
  } else {
    from.transition(vk::ImageLayout::eTransferSrcOptimal);
    to.transition(vk::ImageLayout::eTransferDstOptimal);
  }
  return to.device().queue().commands();
}

const vk::raii::CommandBuffer& prepare_buffers(const Buffer& buffer) {
  buffer.device().queue().barrier();
  return buffer.device().queue().commands();
}

void require_blits(const Image& image, vk::FormatFeatureFlagBits feature) {
  require(bool{feature & image.features()}, "Vulkan lacks blits for {} with {} tiling",
          image.spec().format->name, name_of(image.spec().tiling));
}

vk::BufferImageCopy buffer_region(const Image& image, const Place& in_image, const Place& in_buffer,
                                  const Transfer& transfer) {
  return {.bufferOffset = in_buffer.offset.x,
          .imageSubresource = layer_at(image, in_image),
          .imageOffset = corner_at(image, in_image),
          .imageExtent = extent_of(transfer)};
}

template <typename Region>
Region image_region(const Image& to, const Image& from, const Transfer& transfer) {
  return {layer_at(from, transfer.from), corner_at(from, transfer.from), layer_at(to, transfer.to),
          corner_at(to, transfer.to), extent_of(transfer)};
}

}  // namespace

void copy_between(Image& to, Image& from, const Transfer& transfer) {
  const vk::raii::CommandBuffer& commands = prepare_images(to, from);
  commands.copyImage(from.handle(), from.layout(), to.handle(), to.layout(),
                     image_region<vk::ImageCopy>(to, from, transfer));
}

void blit_between(Image& to, Image& from, const Transfer& transfer) {
  require_blits(from, vk::FormatFeatureFlagBits::eBlitSrc);
  require_blits(to, vk::FormatFeatureFlagBits::eBlitDst);
  vk::ImageBlit region{.srcSubresource = layer_at(from, transfer.from),
                       .dstSubresource = layer_at(to, transfer.to)};
  region.srcOffsets[0] = corner_at(from, transfer.from);
  region.srcOffsets[1] = corner_at(from, transfer.from, transfer.source_extent());
  region.dstOffsets[0] = corner_at(to, transfer.to);
  region.dstOffsets[1] = corner_at(to, transfer.to, transfer.extent);
  if (transfer.flip) {
    std::swap(region.dstOffsets[0].y, region.dstOffsets[1].y);
  }
  const vk::raii::CommandBuffer& commands = prepare_images(to, from);
  commands.blitImage(from.handle(), from.layout(), to.handle(), to.layout(), region,
                     vk::Filter::eNearest);
}

void resolve_between(Image& to, Image& from, const Transfer& transfer) {
  const vk::raii::CommandBuffer& commands = prepare_images(to, from);
  commands.resolveImage(from.handle(), from.layout(), to.handle(), to.layout(),
                        image_region<vk::ImageResolve>(to, from, transfer));
}

void copy_to_image(Image& to, Buffer& from, const Transfer& transfer) {
  to.transition(vk::ImageLayout::eTransferDstOptimal);
  prepare_buffers(from).copyBufferToImage(from.handle(), to.handle(), to.layout(),
                                          buffer_region(to, transfer.to, transfer.from, transfer));
}

void copy_to_buffer(Buffer& to, Image& from, const Transfer& transfer) {
  from.transition(vk::ImageLayout::eTransferSrcOptimal);
  prepare_buffers(to).copyImageToBuffer(from.handle(), from.layout(), to.handle(),
                                        buffer_region(from, transfer.from, transfer.to, transfer));
}

void copy_range(Buffer& to, Buffer& from, const Transfer& transfer) {
  prepare_buffers(to).copyBuffer(
      from.handle(), to.handle(),
      vk::BufferCopy{transfer.from.offset.x, transfer.to.offset.x, transfer.extent.width});
}

void fill_words(Buffer& buffer, std::size_t offset, std::span<const std::byte> bytes) {
  std::uint32_t word = 0;
  std::memcpy(&word, bytes.data(), sizeof word);
  prepare_buffers(buffer).fillBuffer(buffer.handle(), offset, bytes.size(), word);
}

void update_words(Buffer& buffer, std::size_t offset, std::span<const std::byte> bytes) {
  prepare_buffers(buffer).updateBuffer<std::byte>(
      buffer.handle(), offset, {static_cast<std::uint32_t>(bytes.size()), bytes.data()});
}

}  // namespace interop::vulkan
