// GL's ways to read a texture.
#pragma once

#include "gl/program.h"
#include "gl/texture.h"

namespace interop::gl {

using Reader = interop::Reader<Texture>;

// Makes one part of a texture the program's `source` and `level`, by the texture's habits.
class [[nodiscard]] Sampled {
 public:
  Sampled(const Texture& texture, Part part, const Program& program);
  Sampled(const Sampled&) = delete;
  Sampled& operator=(const Sampled&) = delete;
  ~Sampled();

 private:
  const Texture& texture_;
};

Texels fetch(Texture& texture, Part part);
Texels read_pixels(Texture& texture, Part part);
Texels load(Texture& texture, Part part);
// Colour, in the format's own transfer layout. Only desktop GL has the first two.
Texels get_image(Texture& texture, Part part);
Texels get_named_image(Texture& texture, Part part);
// Into the middle of a larger picture, by the pixel-store state.
Texels read_pixels_strided(Texture& texture, Part part);
// Level 0 of a 2D depth or stencil texture: see format/depth_probe.h.
Texels read_by_testing(Texture& texture, Part part);
// The blocks of a compressed 2D texture. Only desktop GL has the first way.
Texels download_blocks(Texture& texture, Part part);
Texels copy_blocks(Texture& texture, Part part);
// Samples linearly at each corner where four texels meet: see filtered_at_corners().
Texels filter(Texture& texture, Part part);

inline constexpr Reader kFetch{"fetch", Use::sample, fetch};
inline constexpr Reader kReadPixels{"read_pixels", Use::render, read_pixels};
inline constexpr Reader kLoad{"load", Use::storage, load};
inline constexpr std::array kReaders{kFetch, kReadPixels, kLoad};
inline constexpr Reader kTest{
    .name = "test", .use = Use::render, .read = read_by_testing, .rounds = true};
inline constexpr Reader kDownloadBlocks{"download", Use::transfer, download_blocks};
inline constexpr Reader kCopyBlocks{"copy", Use::transfer, copy_blocks};

// An RGBA8 picture that a shader paints green where the 2D texture is within `slack` of `color`,
// and red elsewhere.
Texels paint_matches(Texture& texture, const Texels& color, const Value& slack);

}  // namespace interop::gl
