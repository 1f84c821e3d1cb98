#include "harness/last_words.h"

#include <gtest/gtest.h>

#include <csignal>
#include <thread>

namespace interop {
namespace {

constexpr const char* kBacktrace = "-- backtrace --\n.*libc\\.so.*-- end of backtrace --";

// NOLINTNEXTLINE(misc-no-recursion)
int overflow(int depth) {
  const volatile int kept = depth;  // read after the call, so that this cannot become a loop
  const int below = kept < 0 ? 0 : overflow(depth + 1);
  return below + kept;
}

TEST(LastWords, AnOverflowOfTheStackHasABacktrace) {
  const auto die = [] {
    std::signal(SIGSEGV, SIG_DFL);  // instead of a sanitizer's handler
    const BacktraceOnSignal backtraces;
    return overflow(0);
  };
  EXPECT_EXIT(die(), testing::KilledBySignal(SIGSEGV), "-- end of backtrace --");
}

TEST(LastWords, SoHasAnAbortInAnotherThread) {
  const auto die = [] {
    const BacktraceOnSignal backtraces;
    std::thread(std::abort).join();
  };
  EXPECT_EXIT(die(), testing::KilledBySignal(SIGABRT), kBacktrace);
}

TEST(LastWords, ACallThroughANullPointerShowsItsCallers) {
  const auto die = [] {
    std::signal(SIGSEGV, SIG_DFL);
    const BacktraceOnSignal backtraces;
    void (*volatile nothing)() = nullptr;
    nothing();
  };
  EXPECT_EXIT(die(), testing::KilledBySignal(SIGSEGV),
              "-- backtrace --\n\\[0x0\\]\n[^\n]*interop-unit-tests.*libc\\.so");
}

TEST(LastWords, TheRunnersSignalEndsAProcessWithOne) {
  const auto die = [] {
    const BacktraceOnSignal backtraces;
    std::raise(SIGUSR2);
  };
  EXPECT_EXIT(die(), testing::KilledBySignal(SIGUSR2), kBacktrace);
}

TEST(LastWords, AnotherHandlerIsLeftAlone) {
  const auto die = [] {
    std::signal(SIGBUS, [](int) { std::_Exit(7); });
    const BacktraceOnSignal backtraces;
    std::raise(SIGBUS);
  };
  EXPECT_EXIT(die(), testing::ExitedWithCode(7), "");
}

}  // namespace
}  // namespace interop
