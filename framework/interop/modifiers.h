// Which DRM format modifiers a case tries, and how it answers for several.
#pragma once

#include <functional>

#include "gl/egl_image.h"
#include "interop/interop.h"

namespace interop {

// The modifiers that both sides list for a format. `fourcc` is the one that EGL will be given.
// Skips the case if there is none.
std::vector<std::uint64_t> common_modifiers(Interop& interop, const Format& format,
                                            std::uint32_t fourcc, gl::ImageTarget target);
// For its own fourcc and a 2D texture.
std::vector<std::uint64_t> common_modifiers(Interop& interop, const Format& format);

// Runs `body` for each of them, also after one has failed, and says how each has ended. Fails if
// `body` does for any, and skips if it does for all. Warns of those that GL alone has declined.
void for_each_modifier(Interop& interop, const std::vector<std::uint64_t>& modifiers,
                       const std::function<void(std::uint64_t)>& body);

// What to tell EGL of a linear image: the linear modifier if it lists that, and the implicit one if
// it lists none or cannot be asked. Otherwise skips the case.
std::uint64_t linear_modifier_for_egl(Interop& interop, std::uint32_t fourcc,
                                      gl::ImageTarget target);
// Without a modifier the layout is EGL's choice. Skips the case unless it takes the linear one.
void rest_on_implicit_linear(Interop& interop);

}  // namespace interop
