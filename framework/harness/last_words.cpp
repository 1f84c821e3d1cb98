#include "harness/last_words.h"

#include <dlfcn.h>
#include <link.h>
#include <ucontext.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cinttypes>
#include <csignal>
#include <cstdio>
#include <optional>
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

// As an offset in its library, which is what a symboliser takes.
[[maybe_unused]] void print_frame(const void* address) {
  std::array<char, 1024> line{};
  Dl_info symbol{};
  link_map* library = nullptr;
#ifdef __GLIBC__
  dladdr1(address, &symbol, reinterpret_cast<void**>(&library), RTLD_DL_LINKMAP);
#endif
  const auto number = reinterpret_cast<std::uintptr_t>(address);
  if (library == nullptr) {
    std::snprintf(line.data(), line.size(), "[0x%" PRIxPTR "]\n", number);
  } else {
    std::snprintf(line.data(), line.size(), "%.600s(+0x%" PRIxPTR ") %.300s[0x%" PRIxPTR "]\n",
                  symbol.dli_fname, number - static_cast<std::uintptr_t>(library->l_addr),
                  symbol.dli_sname != nullptr ? symbol.dli_sname : "", number);
  }
  write_or_drop(STDERR_FILENO, line.data());
}

// Prints the frames below `last_own`, after the one that a wild call has reached, if there is one.
// The marks are those of runner/running/last_words.py.
void print_frames_below([[maybe_unused]] const void* last_own,
                        [[maybe_unused]] std::optional<const void*> wild = {}) {
#if __has_include(<execinfo.h>)
  std::array<void*, kMostFrames> frames{};
  void** const end = frames.data() + backtrace(frames.data(), kMostFrames);
  void** const own = std::find(frames.data(), end, last_own);
  if (own != end) {
    write_or_drop(STDERR_FILENO, "\n-- backtrace --\n");
    if (wild) {
      print_frame(*wild);
    }
    std::for_each(own + 1, end, print_frame);
    write_or_drop(STDERR_FILENO, "-- end of backtrace --\n");
  }
#endif
}

// A call through a bad pointer faults at its target, where no unwinder can start. This undoes such
// a call in the registers, and says whether there was one.
bool undo_wild_call([[maybe_unused]] mcontext_t& registers, [[maybe_unused]] std::uintptr_t fault) {
#if defined(__x86_64__)
  greg_t& next = registers.gregs[REG_RIP];
  if (static_cast<std::uintptr_t>(next) == fault) {
    next =
        *reinterpret_cast<greg_t*>(registers.gregs[REG_RSP]);  // NOLINT(performance-no-int-to-ptr)
    registers.gregs[REG_RSP] += sizeof next;
    return true;
  }
#elif defined(__aarch64__)
  if (registers.pc == fault) {
    registers.pc = registers.regs[30];
    return true;
  }
#elif defined(__arm__)
  if (registers.arm_pc == fault) {
    registers.arm_pc = registers.arm_lr;
    return true;
  }
#endif
  return false;
}

void on_last_signal(int number, siginfo_t* cause, void* context) {
  mcontext_t& registers = static_cast<ucontext_t*>(context)->uc_mcontext;
  const mcontext_t untouched = registers;
  const bool wild = number == SIGSEGV && cause->si_code > 0 &&
                    undo_wild_call(registers, reinterpret_cast<std::uintptr_t>(cause->si_addr));
  print_frames_below(__builtin_return_address(0),
                     wild ? std::optional<const void*>(cause->si_addr) : std::nullopt);
  registers = untouched;  // for a core dump
  std::raise(number);     // whose action is the default again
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
      action.sa_sigaction = on_last_signal;
      action.sa_flags = static_cast<int>(SA_ONSTACK | SA_RESETHAND | SA_SIGINFO);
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
