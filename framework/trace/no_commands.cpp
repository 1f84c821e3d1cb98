// In place of the generated wrappers, where the registries are missing.
#include "trace/commands.h"

namespace interop::trace {

std::span<const Command> commands() {
  return {};
}

}  // namespace interop::trace
