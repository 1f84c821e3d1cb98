#pragma once

#include <span>
#include <string>
#include <vector>

#include "interop/rig.h"

namespace interop {

struct Options {
  enum class Mode { gtest, piglit, help, catalog, list_devices, worker };

  Mode mode = Mode::gtest;
  std::string formats_csv;
  RigOptions rig;
  int report_fd = -1;
  // For Piglit.
  std::string group;
  std::vector<std::string> subtests;
  bool list_subtests = false;
  // The words that a command needs to meet the same drivers and table again.
  std::string to_repeat;
};

std::string_view usage();

// Leaves GoogleTest's own options alone. Throws CannotRun.
Options parse_options(std::span<char*> arguments);

}  // namespace interop
