// Faults over a driver that has real dma-bufs and sync files, which the emulated stack lacks.
#pragma once

#define EGL_NO_X11
#define GL_GLEXT_PROTOTYPES
#define EGL_EGLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <GL/glext.h>

#include <string_view>
#include <vector>

namespace dma_buf_faults {

// It stands in the place of one entry point, which get_function() in vendor.cpp must list.
// Several may have one name, and are then planted together.
struct Fault {
  std::string_view name;
  std::string_view entry_point;
  void* function;
};

std::vector<Fault> all_faults();
std::vector<Fault> image_faults();

void* mesa_function(const char* name);
#define MESA(name) reinterpret_cast<decltype(&(name))>(::dma_buf_faults::mesa_function(#name))

EGLContext current_context();
// Whether the current one has ever had a native fence.
bool context_has_used_fence_fd();

// For eglGetError().
void set_egl_error(EGLint error);

}  // namespace dma_buf_faults
