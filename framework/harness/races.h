// Handovers in which the giving side is slow, so that an ignored wait or an early signal shows.
// Each uses the case's method of handover.
#pragma once

#include "interop/interop.h"

namespace interop {

// Read after write.
void slow_vulkan_writer(Interop& interop);
void slow_gl_writer(Interop& interop);
// Write after read.
void slow_vulkan_reader(Interop& interop);
void slow_gl_reader(Interop& interop);

}  // namespace interop
