#include "process.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <utility>
#include <vector>

namespace emulated {
namespace {

struct Complaints {
  std::string first;
};

struct DebugGroups {
  std::vector<std::string> messages;
};

constexpr std::string_view kWithoutTheWait = "on purpose: a race without its wait";
constexpr std::string_view kAsAnApplication = "on purpose: an image as an application creates it";
constexpr std::array<std::pair<std::string_view, std::string_view>, 7> kWaivers{
    {{kWithoutTheWait, "missing-release"},
     {kWithoutTheWait, "missing-acquire"},
     {kWithoutTheWait, "missing-wait"},
     {kWithoutTheWait, "not-held"},
     {kWithoutTheWait, "wrong-layout"},
     {kAsAnApplication, "missing-usage"},
     {kAsAnApplication, "missing-mutable"}}};

}  // namespace

void push_debug_group(std::string_view message) {
  const auto held = lock();
  the<DebugGroups>().messages.emplace_back(message);
}

void pop_debug_group() {
  const auto held = lock();
  if (auto& messages = the<DebugGroups>().messages; !messages.empty()) {
    messages.pop_back();
  }
}

bool waived(std::string_view rule) {
  const auto held = lock();
  return std::ranges::any_of(kWaivers, [&](const auto& waiver) {
    return waiver.second == rule &&
           std::ranges::count(the<DebugGroups>().messages, waiver.first) != 0;
  });
}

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
