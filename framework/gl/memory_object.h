#pragma once

#include "base/fd.h"
#include "gl/context.h"
#include "gl/object.h"

namespace interop::gl {

// Which of the two families of entry points gives an object its storage.
enum class EntryPoints { bind, dsa };

inline constexpr std::string_view kNeedsDirectStateAccess = "GL4.5|ARB_direct_state_access";

class MemoryObject {
 public:
  // Imports a whole allocation through an opaque fd, which GL then owns.
  MemoryObject(Context& context, UniqueFd fd, std::uint64_t size, bool dedicated);

  [[nodiscard]] GLuint name() const { return object_.name(); }
  GLuint abandon() { return object_.abandon(); }

 private:
  MemoryName object_;
};

// Where in imported memory an object's storage lies.
struct Storage {
  GLuint memory = 0;
  std::uint64_t offset = 0;
  EntryPoints entry_points = EntryPoints::bind;
};

}  // namespace interop::gl
