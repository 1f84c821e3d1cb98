// GL's ways to write a texture.
#pragma once

#include "gl/texture.h"

namespace interop::gl {

using Writer = interop::Writer<Texture>;

void upload(Texture& texture, const Patch& patch);
void clear(Texture& texture, const Patch& patch);
void draw(Texture& texture, const Patch& patch);
// Depth only replaces what it passes the test against.
void draw_with_depth_test(Texture& texture, const Patch& patch, GLenum function);
void blit(Texture& texture, const Patch& patch);
void copy(Texture& texture, const Patch& patch);
void store(Texture& texture, const Patch& patch);

inline constexpr Writer kUpload{"upload", Use::transfer, upload};
inline constexpr Writer kClear{
    .name = "clear", .use = Use::render, .write = clear, .rounds = true, .clears = true};
inline constexpr Writer kDraw{.name = "draw", .use = Use::render, .write = draw, .rounds = true};
inline constexpr Writer kBlit{.name = "blit", .use = Use::render, .write = blit, .rounds = true};
inline constexpr Writer kCopy{"copy", Use::transfer, copy};
inline constexpr Writer kStore{
    .name = "store", .use = Use::storage, .write = store, .rounds = true};
inline constexpr std::array kWriters{kClear, kDraw, kUpload, kBlit, kCopy, kStore};

// The plainest way that suits a texture: an upload, which can write neither samples nor one aspect,
// and which would convert depth.
inline const Writer& plain_writer(const ImageSpec& spec) {
  return spec.samples > 1 || !spec.format->has(Aspect::color) ? kDraw : kUpload;
}

// An RGBA32UI texture that holds one slice of `texels` as a shader sees it, bound to the active
// unit.
Texture values_texture(Context& context, const Texels& texels, unsigned slice = 0);

}  // namespace interop::gl
