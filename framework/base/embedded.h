#pragma once

#include <string_view>

namespace interop {

// A file of shaders/ that the build embedded: text as it is, and Vulkan's shaders as SPIR-V,
// aligned for use as words. Throws std::out_of_range for an unknown name.
std::string_view embedded(std::string_view name);

}  // namespace interop
