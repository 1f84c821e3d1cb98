// Vulkan's ways to move a rectangle of one layer, or a run of bytes. They only record.
#pragma once

#include "vulkan/buffer.h"
#include "vulkan/image.h"

namespace interop::vulkan {

void copy_between(Image& to, Image& from, const Transfer& transfer);
// Skips the case unless both formats can be blitted.
void blit_between(Image& to, Image& from, const Transfer& transfer);
void resolve_between(Image& to, Image& from, const Transfer& transfer);

// In a buffer, rows are tight.
void copy_to_image(Image& to, Buffer& from, const Transfer& transfer);
void copy_to_buffer(Buffer& to, Image& from, const Transfer& transfer);

void copy_range(Buffer& to, Buffer& from, const Transfer& transfer);
// With the first word of the bytes, as often as they have words.
void fill_words(Buffer& buffer, std::size_t offset, std::span<const std::byte> bytes);
void update_words(Buffer& buffer, std::size_t offset, std::span<const std::byte> bytes);

}  // namespace interop::vulkan
