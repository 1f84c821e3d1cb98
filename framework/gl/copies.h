// GL's ways to move a rectangle of one layer, or a run of bytes, from one object to another.
#pragma once

#include "gl/buffer.h"
#include "gl/texture.h"

namespace interop::gl {

void blit_between(Texture& to, Texture& from, const Transfer& transfer);
void blit_named(Texture& to, Texture& from, const Transfer& transfer);
// Every aspect, as bits.
void copy_between(Texture& to, Texture& from, const Transfer& transfer);
void copy_from_framebuffer(Texture& to, Texture& from, const Transfer& transfer);
void copy_from_framebuffer_named(Texture& to, Texture& from, const Transfer& transfer);
// A draw that samples a 2D texture.
void draw_sampled(Texture& to, Texture& from, const Transfer& transfer);

// In a buffer, rows are tight and in the format's transfer layout.
void unpack(Texture& to, const Buffer& from, const Transfer& transfer);
void pack(const Buffer& to, Texture& from, const Transfer& transfer);
void get_into_buffer(const Buffer& to, Texture& from, const Transfer& transfer);

// The same rows in client memory.
Texels read_rectangle(Texture& from, const Place& place, Extent extent);

void copy_range(const Buffer& to, const Buffer& from, const Transfer& transfer);
void copy_range_named(const Buffer& to, const Buffer& from, const Transfer& transfer);

}  // namespace interop::gl
