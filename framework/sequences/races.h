// The fixed scripts in which one side is late, so that an ignored wait or an early signal shows.
#pragma once

#include "sequences/exercises.h"

namespace interop::sequences {

// A race of the plainest operations, on the image "a".
struct PlainRace {
  static constexpr std::string_view kParameter = "race";
  std::string_view name;
  std::string_view steps;
};

// Each runs its steps once without the delay, since compiling shaders makes the other side late.
inline constexpr PlainRace kSlowGlWriter{"gl_writer", R"(
    to_gl a
    gl.draw a
    to_vulkan a
    vk.read a
    repeat 3
      to_gl a
      gl.delay
      gl.draw a data=1 fresh
      to_vulkan a
      vk.read a
    end)"};
inline constexpr std::array<PlainRace, 4> kPlainRaces{{{"vulkan_writer", R"(
    to_gl a
    gl.fetch a
    to_vulkan a
    repeat 3
      vk.delay
      vk.copy a data=1 fresh
      to_gl a
      gl.fetch a
      to_vulkan a
    end)"},
                                                       kSlowGlWriter,
                                                       {"vulkan_reader", R"(
    to_gl a
    gl.draw a
    to_vulkan a
    repeat 3
      vk.delay
      vk.read a pending
      to_gl a
      gl.draw a data=1 fresh
      to_vulkan a
    end
    vk.read a)"},
                                                       {"gl_reader", R"(
    to_gl a
    gl.fetch a
    repeat 3
      gl.delay
      gl.fetch a pending
      to_vulkan a
      vk.copy a data=1 fresh
      to_gl a
    end)"}}};
// It runs where GL can only take. "b" and "c" are like "a".
inline constexpr PlainRace kOnlyTowardsGl{"to_gl", R"(
    to_gl a
    gl.fetch a
    vk.delay
    vk.copy b data=1
    to_gl b
    gl.fetch b
    vk.delay
    vk.copy c data=1
    to_gl c
    gl.fetch c)"};

Script plain_race(const PlainRace& race, Api api, Method method, std::optional<DmaBuf> dma_buf);

// Where the operation stands: after a wait for the other side, which is late, or before a signal of
// its own side, which is.
enum class Position { first, last };
inline constexpr std::array<std::string_view, 2> kPositionWords{"first", "last"};

enum class Pattern {
  plain,
  varied,        // far from its defaults, and left bound
  first_of_two,  // of two waits or signals in a row, the other for another object
  second_of_two,
  other_context,  // than the one that imported the objects and semaphores
  other_work,     // on another object, and a flush, between the operation and the wait or signal
  own_batch,      // the wait or signal is submitted by itself
  both_contexts,  // another context has waited for the same signal
};
inline constexpr std::array<std::string_view, 8> kPatternWords{
    "plain",         "varied",     "first_of_two", "second_of_two",
    "other_context", "other_work", "own_batch",    "both_contexts"};

struct Race {
  Setup setup;
  Method method;
  Position position;
  Pattern pattern;
};

// A read that the host waits for cannot be late, and not every method suits every object.
bool exists(const Race& race);
Script script_for(const Race& race, std::uint32_t seed);

}  // namespace interop::sequences
