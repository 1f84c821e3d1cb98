// The library's place between GLVND and Mesa, and the switch: the file $INTEROP_PLANT_FILE names
// the fault that is planted at this moment, or is empty.
#include "vendor.h"

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <map>
#include <set>
#include <string>

#include "../mesa_vendor.h"

namespace dma_buf_faults {
namespace {

Fault chosen_fault(std::string_view entry_point) {
  const char* path = std::getenv("INTEROP_PLANT_FILE");
  std::string wanted;
  if (path == nullptr || !(std::ifstream(path) >> wanted)) {
    return {};
  }
  bool known = false;
  for (const auto& family : {all_faults(), image_faults()}) {
    for (const Fault& fault : family) {
      if (fault.name == wanted && fault.entry_point == entry_point) {
        return fault;
      }
      known = known || fault.name == wanted;
    }
  }
  if (known) {
    return {};
  }
  // Carrying on would pass for a fault that escaped.
  std::fprintf(stderr, "no fault of dma-bufs is named '%s'\n", wanted.c_str());
  std::_Exit(2);
}

// GLVND's entry points carry no context, so this is the process's.
struct Vendor {
  const __EGLapiExports* glvnd = nullptr;
  void* (*mesa)(const char*) = nullptr;
  std::set<EGLContext> with_fence_fds;
};

Vendor& vendor() {
  static Vendor state;
  return state;
}

// GLVND asks for an entry point once, so each call must look at the switch.
#define SWITCHED(name, Pointer)                                                               \
  {                                                                                           \
#name, reinterpret_cast < void*>(static_cast <Pointer>([](auto... all) {                  \
             const Fault fault = chosen_fault(#name);                                         \
             return reinterpret_cast<Pointer>(                                                \
                 fault.entry_point == #name ? fault.function : mesa_function(#name))(all...); \
           }))                                                                                \
  }

EGLSyncKHR create_sync(EGLDisplay display, EGLenum type, const EGLint* attributes) {
  if (type == EGL_SYNC_NATIVE_FENCE_ANDROID) {
    vendor().with_fence_fds.insert(vendor().glvnd->getCurrentContext());
  }
  return MESA(eglCreateSyncKHR)(display, type, attributes);
}

EGLBoolean destroy_context(EGLDisplay display, EGLContext context) {
  vendor().with_fence_fds.erase(context);
  return MESA(eglDestroyContext)(display, context);
}

void* get_function(const char* name) {
  static const std::map<std::string_view, void*> kSwitched{
      {"eglCreateSyncKHR", reinterpret_cast<void*>(&create_sync)},
      {"eglDestroyContext", reinterpret_cast<void*>(&destroy_context)},
      SWITCHED(eglCreateImageKHR, PFNEGLCREATEIMAGEKHRPROC),
      SWITCHED(eglWaitSyncKHR, PFNEGLWAITSYNCKHRPROC),
      SWITCHED(eglClientWaitSyncKHR, PFNEGLCLIENTWAITSYNCKHRPROC),
      SWITCHED(eglGetSyncAttribKHR, PFNEGLGETSYNCATTRIBKHRPROC),
      SWITCHED(eglQueryString, PFNEGLQUERYSTRINGPROC),
      SWITCHED(eglDestroyImageKHR, PFNEGLDESTROYIMAGEKHRPROC),
      SWITCHED(glBlitFramebuffer, PFNGLBLITFRAMEBUFFERPROC),
      SWITCHED(glDeleteRenderbuffers, PFNGLDELETERENDERBUFFERSPROC),
      SWITCHED(glDeleteTextures, decltype(&glDeleteTextures)),
      SWITCHED(glDrawArrays, decltype(&glDrawArrays)),
      SWITCHED(glDrawElements, decltype(&glDrawElements)),
      SWITCHED(glTexImage2D, decltype(&glTexImage2D)),
      SWITCHED(glEGLImageTargetTexture2DOES, PFNGLEGLIMAGETARGETTEXTURE2DOESPROC),
      SWITCHED(glEGLImageTargetRenderbufferStorageOES,
               PFNGLEGLIMAGETARGETRENDERBUFFERSTORAGEOESPROC)};
  return kSwitched.contains(name) ? kSwitched.at(name) : mesa_function(name);
}

}  // namespace

void* mesa_function(const char* name) {
  return vendor().mesa(name);
}

EGLContext current_context() {
  return vendor().glvnd->getCurrentContext();
}

bool context_has_used_fence_fd() {
  return vendor().with_fence_fds.contains(vendor().glvnd->getCurrentContext());
}

void set_egl_error(EGLint error) {
  vendor().glvnd->setEGLError(error);
}

}  // namespace dma_buf_faults

// NOLINTNEXTLINE(bugprone-reserved-identifier): GLVND's name
extern "C" __attribute__((visibility("default"))) EGLBoolean __egl_Main(
    uint32_t version, const __EGLapiExports* exports, __EGLvendorInfo* vendor,
    __EGLapiImports* imports) {
  if (!start_mesa_vendor(version, exports, vendor, imports)) {
    return EGL_FALSE;
  }
  dma_buf_faults::vendor().glvnd = exports;
  dma_buf_faults::vendor().mesa = imports->getProcAddress;
  imports->getProcAddress = dma_buf_faults::get_function;
  return EGL_TRUE;
}
