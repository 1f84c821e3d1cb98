// What sharing through memory objects rests on, beyond the specifications' promises.
#pragma once

#include "format/image_spec.h"
#include "interop/interop.h"
#include "vulkan/image.h"

namespace interop {

// GL may store a format wider than its name says (OpenGL 4.6, section 8.5.1), and no rule maps GL's
// formats to Vulkan's. Skips the case where it does, at once or after the case has failed.
void rest_on_texel_width(Interop& interop, const Format& format, Tiling tiling);

// GL may refuse a format that hardware pads, for good or because it needs more bytes. For a case
// whose import was refused: skips it if GL does that to the plainest large image too.
void rest_on_memory_size(Interop& interop, const Format& format, Tiling tiling);

// Neither freedom covers an import that GL accepts. Fails the case if GL's texels are wider, and it
// then writes past Vulkan's image.
void expect_wider_texels_stay_inside(Interop& interop, const Format& format, Tiling tiling);

// A driver may lack linear tiling (EXT_external_objects, issue 18). The first skips the case if a
// query says so, and returns false if none answers. The second then asks an experiment.
bool require_listed_tiling(Interop& interop, const ImageSpec& spec);
void rest_on_linear_tiling(Interop& interop, const Format& format);

// A size at which hardware compresses such an image, which is when layouts differ.
Extent extent_to_compress(const Format& format, const vulkan::Creation& creation);

// GL is told nothing of an image's usage, flags and format list, which may change Vulkan's layout.
// Skips the case if GL then disagrees with it.
void rest_on_creation(Interop& interop, const Format& format, Tiling tiling,
                      const vulkan::Creation& creation);
std::string claim_of_creation(const Interop& interop, const Format& format, Tiling tiling,
                              const vulkan::Creation& creation);

// glFinish ends GL's work, but only a semaphore tells a layout and shows writes to the other API
// (section 4.2.3).
// Skips a case that hands over without them, if this driver does. A null format is a buffer.
void rest_on_handover(Interop& interop, const Format* format, unsigned samples = 1);

}  // namespace interop
