# The stand-in for the kernel's sharing ioctls. See docs/no-gpu.md.
include(CheckCXXSourceCompiles)
check_cxx_source_compiles([[
#include <features.h>
#include <libdrm/amdgpu_drm.h>
#include <libdrm/i915_drm.h>
#include <linux/close_range.h>
#include <linux/dma-buf.h>
static_assert(sizeof(long) == 8 && __GLIBC_MINOR__ >= 33);
int main() { return DMA_BUF_IOCTL_EXPORT_SYNC_FILE == DRM_IOCTL_I915_GEM_CREATE_EXT; }
]] NOGPU_CAN_BUILD)
if(NOT NOGPU_CAN_BUILD)
  message(STATUS "Building without interop-nogpu: it needs 64-bit glibc 2.33, and the headers of libdrm and Linux 6.0")
  unset(NOGPU_CAN_BUILD CACHE)
  return()
endif()
# It is preloaded into programs that have no sanitizers.
if(INTEROP_SANITIZE)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(interop-nogpu SHARED ${sources})
target_link_libraries(interop-nogpu PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
target_link_options(interop-nogpu PRIVATE LINKER:--no-undefined
                    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
# One unit compiles in a quarter of the time.
set_target_properties(interop-nogpu PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
