#pragma once

#include <span>
#include <string>
#include <vector>

#include "interop/rig.h"

namespace interop {

struct Options {
  enum class Mode { gtest, piglit, help, catalog, list_devices, identify_cl, worker, peer };

  Mode mode = Mode::gtest;
  std::string formats_csv;
  std::vector<std::string> replays;  // in place of the suite's cases
  RigOptions rig;
  bool trace = false;
  bool fail_warnings = false;  // without the runner, whose formats have no warnings or ignore them
  int report_fd = -1;          // of a worker or a second process
  int requests_fd = 0;         // of a worker
  // For Piglit.
  std::string group;
  std::vector<std::string> subtests;
  bool list_subtests = false;
  // For the second process of a case.
  std::string peer_case;
  std::uint32_t peer_seed = 0;
};

std::string_view usage();

// Leaves GoogleTest's own options alone. Throws CannotRun.
Options parse_options(std::span<char*> arguments);

}  // namespace interop
