// OpenCL's image formats by name. They are listed here, and not read from OpenCL's headers, so that
// a table opens the same in a build without those.
#pragma once

#include <string_view>

#include "format/format.h"

namespace interop {

// Takes the names in upper case and without "CL_". Throws std::invalid_argument unless they
// describe the format's texels.
void set_cl_names(Format& format, std::string_view order, std::string_view type);

}  // namespace interop
