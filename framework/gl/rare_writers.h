// GL's further ways to write a texture, which the main matrix does not cross with every format.
#pragma once

#include "gl/writers.h"

namespace interop::gl {

// From the middle of a larger picture, by the pixel-store state. One layer.
void upload_strided(Texture& texture, const Patch& patch);
// As floats, which desktop GL converts.
void upload_converted(Texture& texture, const Patch& patch);
void upload_named(Texture& texture, const Patch& patch);
void clear_texture(Texture& texture, const Patch& patch);
void clear_by_state(Texture& texture, const Patch& patch);
void clear_named(Texture& texture, const Patch& patch);
// Every layer at once, through a layered attachment.
void clear_layered(Texture& texture, const Patch& patch);
// Draws into a multisample renderbuffer, and resolves that with a blit.
void resolve_renderbuffer(Texture& texture, const Patch& patch);

// Inverts every stencil bit in the patch's rectangle, by the stencil operation.
void invert_stencil(Texture& texture, const Patch& patch);

// Both aspects of one rectangle in one command.
void upload_depth_stencil(Texture& texture, const Patch& depth, const Patch& stencil);
void clear_depth_stencil(Texture& texture, const Patch& depth, const Patch& stencil);

// These leave the region undefined.
void invalidate_texture(Texture& texture, Part part, const Region& region);
void invalidate_attachment(Texture& texture, Part part, const Region& region);

// The level after `base` alone, by the texture's range of levels.
void generate_next_level(Texture& texture, unsigned base, bool named);

}  // namespace interop::gl
