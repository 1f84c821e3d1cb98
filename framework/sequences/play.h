// Runs a script: with each of its modifiers, and if a side is late in it, as a race.
#pragma once

#include "interop/interop.h"
#include "sequences/script.h"

namespace interop::sequences {

// What becomes of a step that the driver does not advertise.
enum class Unadvertised { left_out, skips_case };

void play(Interop& interop, const Script& script, Unadvertised policy = Unadvertised::left_out);

// What stays. Drivers have separate caches for each.
enum class Binding { texture, framebuffer, buffer };
inline constexpr std::array kBindings{Binding::texture, Binding::framebuffer, Binding::buffer};
std::string_view word_for(Binding binding);

// Without a semaphore that lists it, nothing promises that GL sees Vulkan's writes in an object
// that has stayed bound (OpenGL 4.6, section 5.3.3).
Premise bindings_may_stay(Api api, Binding binding, bool dma_buf);
// Its plainest exchange: GL reads twice, Vulkan writes, and GL reads again.
Script rereading(Api api, Binding binding, bool dma_buf, bool left_bound);

// No specification of GL or EGL obliges a driver to wait for a dma-buf's fences, which is what a
// late Vulkan shows, or to add its own. Compositors rely on it for GBM's buffers.
Premise synchronises_implicitly(Api api, Side late, bool from_gbm);

}  // namespace interop::sequences
