// The table of wrappers that tools/trace generates.
#pragma once

#include <array>
#include <atomic>
#include <mutex>
#include <span>

namespace interop::trace {

// A command's address may differ between devices or platforms, and a function pointer carries no
// state. So each wrapper has this many entries, each of which leads to one address.
inline constexpr std::size_t kRoutes = 3;

struct Route {
  void* address = nullptr;
  // libepoxy's pointer, for as long as `address` is the stub that resolves it.
  std::atomic<void**> unresolved = nullptr;
  std::mutex resolving;
};

struct Command {
  const char* name;
  void** epoxy_pointer;  // null unless libepoxy dispatches the command
  std::array<void*, kRoutes> entries;
  Route* routes;
};

// Sorted by name. Empty in a build without the registries.
std::span<const Command> commands();

}  // namespace interop::trace
