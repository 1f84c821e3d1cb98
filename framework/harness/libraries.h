#pragma once

#include <string>
#include <vector>

namespace interop {

struct Library {
  std::string path;
  std::string build_id;  // in hexadecimal; empty if it has none
};

// The shared libraries in this process.
std::vector<Library> loaded_libraries();

}  // namespace interop
