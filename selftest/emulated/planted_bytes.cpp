// Planted faults that damage an object's bytes as they enter a shadow or leave it.
#include <algorithm>

#include "planted.h"

namespace emulated::planted {
namespace {

using Bytes = std::span<std::byte>;
using At = const Crossing&;

bool gl_reads(At at) {
  return at.importer == Importer::gl && at.inward;
}
bool gl_writes(At at) {
  return at.importer == Importer::gl && !at.inward;
}
bool cl_reads(At at) {
  return at.importer == Importer::cl && at.inward;
}
bool cl_writes(At at) {
  return at.importer == Importer::cl && !at.inward;
}
const VkImageCreateInfo& image(At at) {
  return at.resident.image;
}
bool is(At at, VkFormat format) {
  return image(at).format == format;
}
bool is_rgba8(At at) {
  return is(at, VK_FORMAT_R8G8B8A8_UNORM);
}

// A row of the first level and layer.
Bytes row(At at, std::size_t y) {
  return at.bytes.subspan(y * at.resident.row_pitch, at.resident.row_pitch);
}

Bytes last_texel(At at, std::size_t size) {
  return row(at, image(at).extent.height - 1).subspan((image(at).extent.width - 1) * size, size);
}

// A layer or a slice of the first level.
Bytes slice(At at, std::size_t z) {
  return at.bytes.subspan(z * at.resident.slice_pitch, at.resident.slice_pitch);
}

// The destination keeps what it has there.
void lose(At at, Bytes part) {
  const Bytes before = at.inward ? at.shadow : at.home;
  std::ranges::copy(before.subspan(part.data() - at.bytes.data(), part.size()), part.begin());
}

void zero(Bytes part) {
  std::ranges::fill(part, std::byte{});
}

// As if both reads and writes were `distance` bytes late.
void displace(At at, std::size_t start, std::size_t distance) {
  if (at.importer == Importer::gl && start + distance < at.bytes.size()) {
    const Bytes part = at.bytes.subspan(start);
    std::rotate(part.begin(), at.inward ? part.begin() + distance : part.end() - distance,
                part.end());
  }
}

void exchange_first_rows(At at) {
  if (image(at).extent.height > 1) {
    std::ranges::swap_ranges(row(at, 0), row(at, 1));
  }
}

void overrun(At at, std::size_t count) {
  const std::size_t room = at.ledger.size - at.resident.offset - at.resident.size;
  if (room != 0 && strike()) {
    std::fill_n(at.home.data() + at.home.size(), std::min(count, room), std::byte{0x5A});
  }
}

Bytes allocation_start(At at) {
  return {at.home.data() - at.resident.offset, at.home.size()};
}

void mips_shifted(At at) {
  if (image(at).mipLevels > 1) {
    displace(at, at.resident.slice_pitch * image(at).arrayLayers * image(at).extent.depth, 64);
  }
}

bool is_cube(At at) {
  return (image(at).flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) != 0;
}

void last_layer_lost(At at) {
  if (gl_writes(at) && image(at).imageType == VK_IMAGE_TYPE_2D && !is_cube(at) &&
      image(at).arrayLayers > 1) {
    lose(at, slice(at, image(at).arrayLayers - 1));
  }
}

void cube_faces_swapped(At at) {
  if (at.importer == Importer::gl && is_cube(at)) {
    std::ranges::swap_ranges(slice(at, 2), slice(at, 3));
  }
}

void slices_shifted(At at) {
  if (image(at).extent.depth > 1) {
    displace(at, at.resident.slice_pitch, at.resident.row_pitch);
  }
}

void large_image_tiled(At at) {
  if (gl_reads(at) && image(at).tiling == VK_IMAGE_TILING_OPTIMAL &&
      std::min(image(at).extent.width, image(at).extent.height) >= 256) {
    std::ranges::swap_ranges(row(at, 200), row(at, 201));
  }
}

void transfer_source_garbled(At at) {
  if (gl_reads(at) && at.resident.layout == VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL) {
    exchange_first_rows(at);
  }
}

void shader_read_lost(At at) {
  if (gl_writes(at) && at.resident.layout == VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL) {
    lose(at, at.bytes);
  }
}

// A clear is recognised by a first row of one colour.
void clear_under_draw_lost(At at) {
  if (!gl_writes(at) || !is_rgba8(at) || image(at).extent.width < 8) {
    return;
  }
  const std::size_t width = image(at).extent.width;
  std::vector<Bytes> cleared;
  for (std::size_t i = 0; i < width * image(at).extent.height; ++i) {
    const Bytes texel = row(at, i / width).subspan(i % width * 4, 4);
    if (std::ranges::equal(texel, at.bytes.first(4))) {
      cleared.push_back(texel);
    } else if (i < width) {
      return;
    }
  }
  if (cleared.size() < width * image(at).extent.height) {
    std::ranges::for_each(cleared, [&](Bytes texel) { lose(at, texel); });
  }
}

void last_sample_lost(At at) {
  if (gl_writes(at) && image(at).samples > 1) {
    lose(at, at.bytes.last(at.bytes.size() / image(at).samples));
  }
}

void last_slice_lost(At at) {
  if (cl_writes(at) && image(at).extent.depth > 1) {
    lose(at, slice(at, image(at).extent.depth - 1));
  }
}

void rgb_overrun(At at) {
  const auto within = [&](VkFormat first, VkFormat last) {
    return image(at).format >= first && image(at).format <= last;
  };
  if (gl_writes(at) && (within(VK_FORMAT_R8G8B8_UNORM, VK_FORMAT_B8G8R8_SRGB) ||
                        within(VK_FORMAT_R16G16B16_UNORM, VK_FORMAT_R16G16B16_SFLOAT) ||
                        within(VK_FORMAT_R32G32B32_UINT, VK_FORMAT_R32G32B32_SFLOAT))) {
    overrun(at, 16);
  }
}

bool is_4444(At at) {
  return is(at, VK_FORMAT_R4G4B4A4_UNORM_PACK16) || is(at, VK_FORMAT_B4G4R4A4_UNORM_PACK16) ||
         is(at, VK_FORMAT_A4R4G4B4_UNORM_PACK16) || is(at, VK_FORMAT_A4B4G4R4_UNORM_PACK16);
}

template <bool AlsoWrites>
void nibbles_reversed(At at) {
  if ((gl_reads(at) || (AlsoWrites && gl_writes(at))) && is_4444(at)) {
    const auto turn = [](std::byte pair) { return pair << 4 | pair >> 4; };
    for (std::size_t i = 0; i + 1 < at.bytes.size(); i += 2) {
      at.bytes[i] = turn(std::exchange(at.bytes[i + 1], turn(at.bytes[i])));
    }
  }
}

void red_blue(At at) {
  if (at.importer == Importer::gl && is(at, VK_FORMAT_R8G8B8A8_SRGB)) {
    for (std::size_t i = 0; i + 3 < at.bytes.size(); i += 4) {
      std::swap(at.bytes[i], at.bytes[i + 2]);
    }
  }
}

void rgb32_red_blue(At at) {
  if (at.importer != Importer::gl || !is(at, VK_FORMAT_R32G32B32_UINT)) {
    return;
  }
  for (std::size_t i = 0; i < std::size_t{image(at).extent.width} * image(at).extent.height; ++i) {
    const Bytes texel =
        row(at, i / image(at).extent.width).subspan(i % image(at).extent.width * 12);
    std::ranges::swap_ranges(texel.first(4), texel.subspan(8, 4));
  }
}

void rgb32_lost(At at) {
  if (at.importer == Importer::gl && is(at, VK_FORMAT_R32G32B32_UINT)) {
    lose(at, at.bytes);
  }
}

void one_bit(At at) {
  if (gl_reads(at) && is(at, VK_FORMAT_R16_UINT)) {
    last_texel(at, 2)[0] ^= std::byte{1};
  }
}

void first_block(At at) {
  if (gl_reads(at) && is(at, VK_FORMAT_BC3_UNORM_BLOCK)) {
    zero(at.bytes.first(16));
  }
}

void one_texel(At at) {
  if (cl_writes(at) && is(at, VK_FORMAT_R32G32B32A32_SFLOAT)) {
    lose(at, last_texel(at, 16));
  }
}

void last_depth_row(At at) {
  if (gl_reads(at) && is(at, VK_FORMAT_D16_UNORM)) {
    zero(row(at, image(at).extent.height - 1));
  }
}

void stencil_lost(At at) {
  if (gl_writes(at) && is(at, VK_FORMAT_D24_UNORM_S8_UINT)) {
    for (std::size_t i = 3; i < at.bytes.size(); i += 4) {
      lose(at, at.bytes.subspan(i, 1));
    }
  }
}

void pitch_tight(At at) {
  if (gl_reads(at) && is_rgba8(at) && image(at).tiling == VK_IMAGE_TILING_LINEAR) {
    const std::size_t tight = image(at).extent.width * 4;
    for (std::size_t y = 0; y < image(at).extent.height; ++y) {
      std::ranges::copy(at.home.subspan(y * tight, tight), row(at, y).begin());
    }
  }
}

void texture_offset_ignored(At at) {
  if (gl_reads(at) && at.resident.is_image()) {
    std::ranges::copy(allocation_start(at), at.bytes.begin());
  }
}

void buffer_offset_ignored(At at) {
  if (gl_writes(at) && !at.resident.is_image() && at.resident.offset != 0) {
    std::ranges::copy(at.bytes, allocation_start(at).begin());
    lose(at, at.bytes);
  }
}

void buffer_overrun(At at) {
  if (gl_writes(at) && !at.resident.is_image()) {
    overrun(at, 4);
  }
}

void last_byte(At at) {
  if (cl_reads(at) && !at.resident.is_image()) {
    at.bytes.back() ^= std::byte{0xFF};
  }
}

template <bool Dedicated>
void scrambled(At at) {
  if (gl_reads(at) && is_rgba8(at) && at.ledger.dedicated == Dedicated) {
    exchange_first_rows(at);
  }
}

void signal_early(At at) {
  if (gl_writes(at) && every(20)) {
    lose(at, at.bytes.last(at.bytes.size() / 2));
  }
}

template <bool (*Applies)(At), unsigned Period>
void sometimes_lost(At at) {
  if (Applies(at) && every(Period)) {
    lose(at, at.bytes);
  }
}

}  // namespace

std::vector<Fault> byte_faults() {
  return {{"gl-mips-shifted", {}, mips_shifted},
          {"gl-last-layer-lost", {}, last_layer_lost},
          {"gl-cube-faces-swapped", {}, cube_faces_swapped},
          {"gl-3d-slices-shifted", {}, slices_shifted},
          {"gl-large-image-tiled", {}, large_image_tiled},
          {"gl-transfer-src-garbled", {}, transfer_source_garbled},
          {"gl-shader-read-lost", {}, shader_read_lost},
          {"gl-clear-under-draw-lost", {}, clear_under_draw_lost},
          {"gl-last-sample-lost", {}, last_sample_lost},
          {"cl-3d-last-slice-lost", {}, last_slice_lost},
          {"gl-rgb-overrun", {}, rgb_overrun},
          {"gl-4444-reversed", {}, nibbles_reversed<true>},
          {"gl-4444-read-reversed", {}, nibbles_reversed<false>},
          {"gl-srgb-red-blue", {}, red_blue},
          {"gl-rgb32-red-blue", {}, rgb32_red_blue},
          {"gl-rgb32-not-shared", {}, rgb32_lost},
          {"gl-r16ui-one-bit", {}, one_bit},
          {"gl-bc3-first-block", {}, first_block},
          {"cl-rgba32f-one-texel", {}, one_texel},
          {"gl-d16-last-row", {}, last_depth_row},
          {"gl-d24s8-stencil-lost", {}, stencil_lost},
          {"gl-linear-pitch-tight", {}, pitch_tight},
          {"gl-texture-offset-ignored", {}, texture_offset_ignored},
          {"gl-buffer-offset-ignored", {}, buffer_offset_ignored},
          {"gl-buffer-overrun", {}, buffer_overrun},
          {"cl-buffer-last-byte", {}, last_byte},
          {"gl-dedicated-scrambled", {}, scrambled<true>},
          {"gl-suballocated-scrambled", {}, scrambled<false>},
          {"gl-nth-signal-early", {}, signal_early},
          {"gl-nth-wait-stale", {}, sometimes_lost<gl_reads, 20>},
          {"cl-nth-release-early", {}, sometimes_lost<cl_writes, 5>}};
}

}  // namespace emulated::planted
