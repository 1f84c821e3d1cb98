// What a process leaves behind for the runner, in case it does not live to send a report.
#pragma once

#include <string_view>
#include <vector>

namespace interop {

// Adds a line to the file in which the runner finds the steps of a case that crashed or hung.
// One that starts with a brace is its present Activity, as JSON.
void leave_step(int fd, std::string_view step);

// Makes a fatal signal print a backtrace on standard error before it takes effect. So does SIGUSR2,
// which the runner sends to a worker that hangs. A signal that already has a handler, such as a
// sanitizer's, is left alone.
class BacktraceOnSignal {
 public:
  BacktraceOnSignal();
  BacktraceOnSignal(const BacktraceOnSignal&) = delete;
  BacktraceOnSignal& operator=(const BacktraceOnSignal&) = delete;
  ~BacktraceOnSignal();

 private:
  std::vector<char> stack_;  // the handler's own, since the fault may be an overflow
};

}  // namespace interop
