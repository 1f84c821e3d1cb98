#pragma once

#include <map>
#include <string>
#include <vector>

#include "interop/mismatch.h"

namespace interop {

// PNG files of the area around the first wrong texel: "expected", "actual" and "difference".
std::map<std::string, std::vector<unsigned char>> draw_pictures(const Evidence& evidence);

}  // namespace interop
