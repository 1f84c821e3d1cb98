#include "harness/last_words.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <string>

#if __has_include(<execinfo.h>)
#include <execinfo.h>
#endif

namespace interop {
namespace {

constexpr std::size_t kHandlerStackBytes = 256 << 10;
// The runner keeps the last 8 KiB of what a case prints.
constexpr int kMostFrames = 32;

void write_or_drop(int fd, std::string_view text) {
  [[maybe_unused]] const ssize_t written = write(fd, text.data(), text.size());
}

// Prints the frames below `last_own`. The marks are those of runner/last_words.py.
void print_frames_below([[maybe_unused]] const void* last_own) {
#if __has_include(<execinfo.h>)
  std::array<void*, kMostFrames> frames{};
  void** const end = frames.data() + backtrace(frames.data(), kMostFrames);
  void** const own = std::find(frames.data(), end, last_own);
  if (own != end) {
    write_or_drop(STDERR_FILENO, "\n-- backtrace --\n");
    backtrace_symbols_fd(own + 1, static_cast<int>(end - own - 1), STDERR_FILENO);
    write_or_drop(STDERR_FILENO, "-- end of backtrace --\n");
  }
#endif
}

void on_last_signal(int number) {
  print_frames_below(__builtin_return_address(0));
  std::raise(number);  // whose action is the default again
}

}  // namespace

void leave_step(int fd, std::string_view step) {
  if (fd >= 0) {
    write_or_drop(fd, std::string(step) + '\n');
  }
}

BacktraceOnSignal::BacktraceOnSignal() {
  print_frames_below(this);  // prints nothing, and loads the unwinder, which a handler must not do
  stack_t stack{};
  sigaltstack(nullptr, &stack);
  if ((stack.ss_flags & SS_DISABLE) != 0) {
    stack_.resize(kHandlerStackBytes);
    stack = {};
    stack.ss_sp = stack_.data();
    stack.ss_size = stack_.size();
    sigaltstack(&stack, nullptr);
  }
  for (const int number : {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, SIGUSR2}) {
    struct sigaction action {};
    sigaction(number, nullptr, &action);
    if (action.sa_handler == SIG_DFL) {
      action.sa_handler = on_last_signal;
      action.sa_flags = static_cast<int>(SA_ONSTACK | SA_RESETHAND);
      sigaction(number, &action, nullptr);
    }
  }
}

// The handlers stay, since drivers also crash as they are unloaded.
BacktraceOnSignal::~BacktraceOnSignal() {
  if (!stack_.empty()) {
    stack_t none{};
    none.ss_flags = SS_DISABLE;
    sigaltstack(&none, nullptr);
  }
}

}  // namespace interop
