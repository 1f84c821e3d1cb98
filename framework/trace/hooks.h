// Puts the wrappers of --trace between the suite and the drivers. Without it there are none.
#pragma once

namespace interop::trace {

// Before the drivers start. It covers all that libepoxy dispatches. Throws CannotRun in a build
// without Khronos's registries.
void install();
bool installed();

// What to call in place of `address`, which a library has given for the command `name`. The
// wrappers of vkGetDeviceProcAddr and its kind do this by themselves.
void* wrap(const char* name, void* address);

template <typename Function>
Function* wrap(const char* name, Function* address) {
  return reinterpret_cast<Function*>(wrap(name, reinterpret_cast<void*>(address)));
}

}  // namespace interop::trace
