#include "trace/hooks.h"

#include <algorithm>

#include "base/errors.h"
#include "trace/commands.h"
#include "trace/listing.h"

namespace interop::trace {
namespace {

// Global, as are the function pointers that it stands for.
bool wrappers_installed = false;

}  // namespace

void install() {
  if (commands().empty()) {
    throw CannotRun(
        "--trace needs a build with Python and Khronos's registries (Debian: python3-glad and "
        "libvulkan-dev)");
  }
  for (const Command& command : commands()) {
    if (command.epoxy_pointer != nullptr) {
      command.routes->address = std::exchange(*command.epoxy_pointer, command.entries.front());
      command.routes->unresolved = command.epoxy_pointer;
    }
  }
  wrappers_installed = true;
}

bool installed() {
  return wrappers_installed;
}

void* wrap(const char* name, void* address) {
  if (!installed() || address == nullptr) {
    return address;
  }
  const std::span<const Command> all = commands();
  const auto command = std::partition_point(
      all.begin(), all.end(), [&](const Command& c) { return std::string_view(c.name) < name; });
  if (command == all.end() || std::string_view(command->name) != name) {
    return address;
  }
  // The first route of a command that libepoxy dispatches is libepoxy's.
  for (std::size_t i = command->epoxy_pointer != nullptr ? 1 : 0; i < kRoutes; ++i) {
    Route& route = command->routes[i];
    const std::scoped_lock lock(route.resolving);
    if (route.address == nullptr) {
      route.address = address;
    }
    if (route.address == address) {
      return command->entries.at(i);
    }
  }
  note(fmt::format("{} has too many addresses, so this one's calls are left out", name));
  return address;
}

}  // namespace interop::trace
