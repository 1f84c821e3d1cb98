// For a GLVND vendor that stands in front of Mesa's.
#pragma once

#include <dlfcn.h>
#include <glvnd/libeglabi.h>

#include <cstdint>

// Lets Mesa fill in `imports`, as if GLVND had loaded it.
inline bool start_mesa_vendor(std::uint32_t version, const __EGLapiExports* exports,
                              __EGLvendorInfo* vendor, __EGLapiImports* imports) {
  void* library = dlopen("libEGL_mesa.so.0", RTLD_LAZY);
  const auto mesa_main = reinterpret_cast<__PFNEGLMAINPROC>(
      library != nullptr ? dlsym(library, __EGL_MAIN_PROTO_NAME) : nullptr);
  return mesa_main != nullptr && mesa_main(version, exports, vendor, imports) != EGL_FALSE;
}
