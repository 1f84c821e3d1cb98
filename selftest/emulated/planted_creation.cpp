// Planted faults in which Vulkan chooses a layout or a compression from how an image was created,
// and GL, which is not told, assumes another.
#include <algorithm>

#include "planted.h"

namespace emulated::planted {
namespace {

constexpr std::size_t kTileSide = 8;     // in texels
constexpr std::size_t kPipeBytes = 256;  // what one memory channel takes in a row
constexpr std::size_t kLargePage = 64 << 10;

bool is_tiled_in_gl(const Crossing& at) {
  return at.importer == Importer::gl && at.resident.is_image() &&
         at.resident.image.tiling == VK_IMAGE_TILING_OPTIMAL;
}

// Whether the format has one of these usages, and the image has none.
bool forgoes(const Crossing& at, VkImageUsageFlags usages) {
  return (at.resident.supported_usage & usages) != 0 && (at.resident.image.usage & usages) == 0;
}

// It is its own inverse, so GL reads back what it wrote.
void exchange_neighbours(std::span<std::byte> bytes, std::size_t size) {
  for (; bytes.size() >= 2 * size; bytes = bytes.subspan(2 * size)) {
    std::ranges::swap_ranges(bytes.first(size), bytes.subspan(size, size));
  }
}

// Vulkan has a tiling for images that are never rendered to.
void tile_for_sampling(const Crossing& at) {
  if (is_tiled_in_gl(at) &&
      forgoes(at, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
                      VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT)) {
    exchange_neighbours(at.bytes.first(at.resident.row_pitch * at.resident.image.extent.height),
                        at.resident.row_pitch);
  }
}

// Vulkan spreads render targets over the channels, if they have whole pages to themselves and no
// shader computes their addresses.
void swizzle_pipes(const Crossing& at) {
  if (is_tiled_in_gl(at) && at.ledger.dedicated && forgoes(at, VK_IMAGE_USAGE_STORAGE_BIT) &&
      (at.resident.image.usage & VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT) != 0) {
    exchange_neighbours(at.bytes.first(at.bytes.size() / kLargePage * kLargePage), kPipeBytes);
  }
}

// The tile starts at byte `start`, and has texels of four bytes.
void lose_tile_of_one_colour(const Crossing& at, std::size_t start) {
  const auto offset_of = [&](std::size_t texel) {
    return start + texel / kTileSide * at.resident.row_pitch + texel % kTileSide * 4;
  };
  for (std::size_t i = 0; i < kTileSide * kTileSide; ++i) {
    if (!std::ranges::equal(at.bytes.subspan(offset_of(i), 4), at.bytes.subspan(start, 4))) {
      return;
    }
  }
  for (std::size_t i = 0; i < kTileSide * kTileSide; ++i) {
    std::ranges::copy(at.shadow.subspan(offset_of(i), 4), &at.bytes[offset_of(i)]);
  }
}

// If no view can have another format, Vulkan keeps tiles of one colour in metadata alone.
void leave_clears_in_metadata(const Crossing& at) {
  const VkImageCreateInfo& image = at.resident.image;
  if (!at.inward || !is_tiled_in_gl(at) ||
      (image.flags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT) != 0 ||
      (image.usage & VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT) == 0 ||
      image.format < VK_FORMAT_R8G8B8A8_UNORM || image.format > VK_FORMAT_A2B10G10R10_SINT_PACK32) {
    return;
  }
  for (std::size_t y = 0; y + kTileSide <= image.extent.height; y += kTileSide) {
    for (std::size_t x = 0; x + kTileSide <= image.extent.width; x += kTileSide) {
      lose_tile_of_one_colour(at, y * at.resident.row_pitch + x * 4);
    }
  }
}

}  // namespace

std::vector<Fault> creation_faults() {
  return {{"gl-sampled-only-retiled", {}, tile_for_sampling},
          {"gl-large-dedicated-target-swizzled", {}, swizzle_pipes},
          {"gl-fixed-format-clear-unresolved", {}, leave_clears_in_metadata}};
}

}  // namespace emulated::planted
