#include "interop/delay.h"

#include <gtest/gtest.h>

#include <random>

namespace interop::delay_test {

using std::chrono::microseconds;
using std::chrono::milliseconds;

constexpr microseconds kOneRepeat{100};

// The time that the chosen work keeps a GPU busy, if each submission first waits its turn.
microseconds busy_for(const std::function<milliseconds()>& queueing) {
  std::chrono::steady_clock::time_point now;
  return kOneRepeat *
         repeats_for_a_while([&](unsigned repeats) { now += queueing() + kOneRepeat * repeats; },
                             [&] { return now; });
}

TEST(Delay, TakesAWhileOnAnIdleGpu) {
  const microseconds busy = busy_for([] { return milliseconds(0); });
  EXPECT_GE(busy, milliseconds(20));
  EXPECT_LE(busy, milliseconds(41));
}

TEST(Delay, DoesNotCountTheQueue) {
  EXPECT_GE(busy_for([] { return milliseconds(30); }), milliseconds(20));
  for (unsigned seed = 0; seed < 20; ++seed) {
    std::mt19937 random(seed);
    EXPECT_GE(busy_for([&] { return milliseconds(random() % 60); }), milliseconds(20)) << seed;
  }
}

}  // namespace interop::delay_test
