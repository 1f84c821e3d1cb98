#pragma once

#include <string>
#include <unordered_map>

#include "harness/verdict.h"

namespace interop {

// Runs cases on one rig.
class Executor {
 public:
  // Throws CannotRun if the drivers do not start.
  explicit Executor(const RigOptions& options) : rig_(options) {}

  Rig& rig() { return rig_; }
  // Where --trace lists the calls of the next cases, or -1 for nowhere.
  void list_calls_on(int fd) { calls_fd_ = fd; }
  // Leaves the rig as it found it. A failed data check gets a diagnosis and a control run.
  // `before_control` gets the outcome that stands if the control should crash or hang.
  Outcome run(const Group& group, const Case& test,
              const std::function<void(const Outcome&)>& before_control = {});
  // For a script that is being shrunk: nothing but the verdict.
  Outcome run_without_control(const Case& test);
  // Runs the second process's side of a case.
  Outcome run_as_peer(const Case& test, std::uint32_t seed, Line& line);

 private:
  Outcome try_once(const Case& test, Attempt attempt);
  void add_process_faults(Outcome& outcome);

  Rig rig_;
  int calls_fd_ = -1;
  unsigned cases_run_ = 0;
  std::unordered_map<const Case*, std::uint32_t> attempts_;
};

}  // namespace interop
