// OpenCL's cases have the same names whether or not the build has its headers. Their bodies stand
// under `#if INTEROP_HAS_OPENCL`, and are registered through CL_BODY.
#pragma once

#include "base/errors.h"
#include "harness/registry.h"

#if INTEROP_HAS_OPENCL
#include "interop/cl_objects.h"
#define CL_BODY(body) body
#else
#define CL_BODY(body)                                                                      \
  [](auto&&...) {                                                                          \
    throw ::interop::Skip(::interop::say("the suite was built without OpenCL's headers")); \
  }
#endif

namespace interop {

// Calls `visit(words, towards_cl, in_kernel)` for each direction and each of OpenCL's ways.
template <typename Visit>
void for_cl_ways(Visit visit) {
  visit("to_cl/copy", true, false);
  visit("to_cl/kernel", true, true);
  visit("to_vulkan/copy", false, false);
  visit("to_vulkan/kernel", false, true);
}

}  // namespace interop
