// Handovers in which the giving side is slow, so that an ignored wait or an early signal shows.
// Each uses the case's method of handover.
#pragma once

#include "checks/image_source.h"
#include "format/own_formats.h"

namespace interop {

// Read after write.
void slow_vulkan_writer(Interop& interop, const ImageSource& source);
void slow_gl_writer(Interop& interop, const ImageSource& source);
// Write after read.
void slow_vulkan_reader(Interop& interop, const ImageSource& source);
void slow_gl_reader(Interop& interop, const ImageSource& source);

struct Race {
  static constexpr std::string_view kParameter = "race";
  std::string_view name;
  void (*run)(Interop&, const ImageSource&);
};

inline constexpr std::array<Race, 4> kRaces{{{"vulkan_writer", slow_vulkan_writer},
                                             {"gl_writer", slow_gl_writer},
                                             {"vulkan_reader", slow_vulkan_reader},
                                             {"gl_reader", slow_gl_reader}}};

inline void run_race(Interop& interop, const Race& race, const ImageSource& source, Method method) {
  interop.require_sharing();
  interop.choose(method);
  source.for_each_layout(interop, rgba8_format(),
                         [&](const ImageSource& each) { race.run(interop, each); });
}

}  // namespace interop
