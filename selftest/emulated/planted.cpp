// The switch, and the two ways in which a planted fault gets between the suite and the stack.
#include "planted.h"

#include <fcntl.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <map>

namespace emulated::planted {
namespace {

Fault choose_fault() {
  const char* wanted = std::getenv("INTEROP_PLANT");
  if (wanted == nullptr || *wanted == '\0') {
    return {};
  }
  std::vector families{byte_faults(), gl_faults(), fence_faults(), gl_freedoms(), vulkan_faults()};
  families.insert(families.end(), {history_faults(), regressions(), device_faults()});
  families.insert(families.end(), {ordering_faults(), signal_faults(), creation_faults()});
  families.push_back(command_faults());
#if INTEROP_HAS_OPENCL
  families.push_back(cl_faults());
#endif
  std::vector<std::string_view> names;
  for (const auto& family : families) {
    for (const Fault& fault : family) {
      if (fault.name == wanted) {
        return fault;
      }
      names.push_back(fault.name);
    }
  }
  // Carrying on would pass for a fault that escaped.
  fmt::print(stderr, "INTEROP_PLANT: no fault is named '{}'; there are {}\n", wanted,
             fmt::join(names, ", "));
  std::_Exit(2);
}

struct Plot {
  const Fault fault = choose_fault();
  std::map<std::string_view, void*> sound;
  std::atomic<unsigned> calls = 0;
};

}  // namespace

void carry(Crossing crossing, std::span<const std::byte> from) {
  std::vector<std::byte> damaged;
  if (const auto damage = the<Plot>().fault.damage) {
    damaged.assign(from.begin(), from.end());
    crossing.bytes = damaged;
    damage(crossing);
    if (!std::ranges::equal(from, damaged)) {
      strike();
    }
    from = damaged;
  }
  std::ranges::copy(from, (crossing.inward ? crossing.shadow : crossing.home).begin());
}

void* intercept(std::string_view name, void* sound) {
  const auto& hooks = the<Plot>().fault.hooks;
  const auto hook = std::ranges::find(hooks, name, &Hook::name);
  if (hook == hooks.end() || sound == nullptr) {
    return sound;
  }
  const auto held = lock();
  the<Plot>().sound[hook->name] = sound;
  return hook->function;
}

void* sound_function(std::string_view name) {
  const auto held = lock();
  return the<Plot>().sound.at(name);
}

bool every(unsigned period) {
  return ++the<Plot>().calls % period == 0;
}

bool strike() {
  if (const char* path = std::getenv("INTEROP_PLANT_STRUCK")) {
    const UniqueFd file(open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0644));
  }
  return true;
}

bool every_across_processes(unsigned period) {
  const char* path = std::getenv("INTEROP_PLANT_STRUCK");
  if (path == nullptr) {
    return the<Plot>().calls++ % period == 0;
  }
  const UniqueFd file(open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0644));
  return write(file.get(), "x", 1) == 1 && (lseek(file.get(), 0, SEEK_CUR) - 1) % period == 0;
}

void leak_descriptor() {
  strike();
  UniqueFd(open("/dev/null", O_RDONLY | O_CLOEXEC)).release();
}

}  // namespace emulated::planted
