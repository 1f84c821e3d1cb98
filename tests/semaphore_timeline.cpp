// Timeline semaphores, through NV_timeline_semaphore.
#include <atomic>
#include <future>
#include <thread>

#include "checks/directions.h"
#include "checks/gl_errors.h"
#include "checks/test_gate.h"
#include "format/own_formats.h"
#include "harness/script_cases.h"
#include "interop/delay.h"
#include "interop/race.h"
#include "vulkan/queue.h"

namespace interop::semaphore_timeline {
namespace {

using Timeline = gl::TimelineApi;

// One timeline carries both directions. Vulkan is slow, so a wait for too small a value shows.
void ping_pong(Interop& interop, std::uint64_t first, std::uint64_t step) {
  TestGate gate(interop, Method::timeline, first);
  SharedImage image(interop, {.format = &rgba8_format()});
  Delay delay(interop, Side::vulkan);
  std::uint64_t value = first;
  for (unsigned pass = 0; pass < 8; pass += 2) {
    delay.record();
    image.fill_in_vulkan(pass);
    gate.to_gl(cargo_of({&image}), value += step);
    image.expect_in_gl();
    image.fill_in_gl(pass + 1);
    gate.to_vulkan(cargo_of({&image}), value += step);
    image.expect_in_vulkan();
    check(gate.vulkan_semaphore->value() == value, "GL signalled {}, but the timeline is at {}",
          value, gate.vulkan_semaphore->value());
  }
}

// A wait is for at least its value, and resets nothing.
void wait_for_less(Interop& interop) {
  TestGate gate(interop, Method::timeline);
  SharedImage image(interop, {.format = &rgba8_format()});
  image.fill_in_vulkan(0);
  gate.vulkan_gives(cargo_of({&image}), 10);
  gate.gl_takes(interop.gl(), cargo_of({&image}), 3);
  gate.gl_takes(interop.gl(), {}, 10);
  image.expect_in_gl();
  glFinish();
  check(gate.vulkan_semaphore->value() == 10, "GL's waits changed the timeline to {}",
        gate.vulkan_semaphore->value());
}

// Until the signal, no GL call is made: any might wait for the blocked server.
void gl_waits_first(Interop& interop) {
  TestGate gate(interop, Method::timeline);
  gate.gl_semaphore->checks_errors = false;
  SharedImage image(interop, {.format = &rgba8_format()});
  round_trip(image);  // compiles the shaders, which would otherwise outlast the delay
  Delay delay(interop, Side::vulkan);
  delay.record();
  image.fill_in_vulkan(2);
  gate.gl_takes(interop.gl(), cargo_of({&image}), 1);
  gate.vulkan_gives(cargo_of({&image}), 1);
  image.expect_in_gl();
}

void vulkan_waits_first(Interop& interop) {
  TestGate gate(interop, Method::timeline);
  SharedImage image(interop, {.format = &rgba8_format()});
  image.fill_in_vulkan(0);
  gate.to_gl(cargo_of({&image}), 1);
  image.fill(gl::kDraw, 1);
  gate.vulkan_takes(cargo_of({&image}), 2);
  interop.vulkan().queue().submit();
  gate.gl_gives(interop.gl(), cargo_of({&image}), 2);
  image.expect_in_vulkan();
}

void on_the_host(Interop& interop) {
  TestGate gate(interop, Method::timeline);
  // Not from the timeline's value: after a query of that, Debian 12's validation refuses the
  // signal.
  std::atomic<bool> reached = false;
  auto too_early = std::async(std::launch::async, [&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    if (reached) {
      return true;
    }
    gate.vulkan_semaphore->signal_on_host(5);
    return false;
  });
  gate.gl_takes(interop.gl(), {}, 5);
  gate.gl_gives(interop.gl(), {}, 7);
  glFinish();
  gate.vulkan_semaphore->wait_on_host(7);
  reached = true;
  check(!too_early.get() || !interop.judges_data(),
        "GL signalled before the wait that precedes the signal was over");
  check(gate.vulkan_semaphore->value() == 7, "GL signalled 7, but the timeline is at {}",
        gate.vulkan_semaphore->value());
}

void parameters(Interop& interop) {
  const TestGate gate(interop, Method::timeline);
  const Timeline api(interop.gl());
  GLuint fresh = 0;
  api.create(1, &fresh);
  const gl::SemaphoreName owner(fresh);
  for (const auto& [name, wanted] :
       {std::pair{fresh, Timeline::kBinary}, {gate.gl_semaphore->name(), Timeline::kTimeline}}) {
    GLint type = 0;
    api.get_parameter(name, Timeline::kType, &type);
    check(type == wanted, "GL_SEMAPHORE_TYPE_NV is {:#x}, not {:#x}", type, wanted);
  }
  const GLuint64 written = 0x1234'5678'9ABC;
  GLuint64 read = 0;
  glSemaphoreParameterui64vEXT(gate.gl_semaphore->name(), Timeline::kValue, &written);
  glGetSemaphoreParameterui64vEXT(gate.gl_semaphore->name(), Timeline::kValue, &read);
  check(read == written, "GL_TIMELINE_SEMAPHORE_VALUE_NV was set to {:#x}, and reads as {:#x}",
        written, read);
  GLint64 difference = 0;
  glGetInteger64v(Timeline::kLargestDifference, &difference);
  expect_error(interop, GL_NO_ERROR, "asking for the largest difference of values");
  check(difference != 0, "GL_MAX_TIMELINE_SEMAPHORE_VALUE_DIFFERENCE_NV is 0");
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "semaphore",
       .rules = {
           {"NV_timeline_semaphore, section 4.2.2",
            "A semaphore is binary unless it is made a timeline, whose 64-bit value is a "
            "parameter."},
           {"NV_timeline_semaphore, sections 4.2.3 and 4.2.4",
            "A signal sets the value. A wait ends at that value or above, and may come first."}}});

  for (const Api api : kGlApis) {
    group.add({api, "timeline", "ping_pong"}, as_race(ping_pong), std::uint64_t{0},
              std::uint64_t{1});
    group.add({api, "timeline", "beyond_32_bits"}, as_race(ping_pong),
              (std::uint64_t{1} << 32) - 2500, std::uint64_t{1000});
    group.add({api, "timeline", "wait_for_less"}, wait_for_less);
    group.add({api, "timeline", "gl_waits_first"}, gl_waits_first);
    group.add({api, "timeline", "vulkan_waits_first"}, vulkan_waits_first);
    group.add({api, "timeline", "on_the_host"}, on_the_host);
    for (const sequences::PlainRace& race : sequences::kPlainRaces) {
      group.cases.push_back(race_case({api, "timeline", "slow", race}, race, Method::timeline));
    }
    group.add({api, "timeline", "parameters"}, parameters);
  }
}

}  // namespace interop::semaphore_timeline
