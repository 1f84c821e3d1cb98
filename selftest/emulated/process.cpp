#include "process.h"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <utility>

namespace emulated {
namespace {

struct Complaints {
  std::string first;
};

}  // namespace

void* find_hook(std::span<const Hook> hooks, std::string_view name) {
  const auto found = std::ranges::find(hooks, name, &Hook::name);
  return found == hooks.end() ? nullptr : found->function;
}

bool lenient() {
  return std::getenv("INTEROP_EMULATED_LENIENT") != nullptr;
}

void report(std::string_view rule, const std::string& what) {
  const auto held = lock();
  const std::string line = fmt::format("emulated: {}: {}", rule, what);
  fmt::print(stderr, "{}\n", line);
  if (const char* path = std::getenv("INTEROP_EMULATED_LOG")) {
    std::ofstream(path, std::ios::app) << line << '\n';
  }
  if (the<Complaints>().first.empty()) {
    the<Complaints>().first = line;
  }
}

std::string take_complaint() {
  const auto held = lock();
  return std::exchange(the<Complaints>().first, {});
}

}  // namespace emulated
