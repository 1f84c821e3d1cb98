#pragma once

#include "interop/interop.h"

namespace interop {

// A gate that a case works by itself, open on both sides. Skips the case without the method.
// A binary one serves a single direction: otherwise a side's wait could take that side's own
// signal.
class TestGate : public Gate {
 public:
  explicit TestGate(Interop& interop, Method method = Method::semaphore,
                    std::uint64_t first_value = 0)
      : Gate(method), interop_(interop) {
    interop.require_sharing();
    open_in_vulkan(interop.vulkan(), first_value);
    open_in_gl(interop.gl(), export_fd());
  }

  void to_gl(const Cargo& cargo, std::uint64_t value = 0) {
    orders = interop_.is_awaited(Side::vulkan);
    interop_.mark_taken(Side::gl);
    vulkan_gives(cargo, value);
    gl_takes(interop_.gl(), cargo, value);
    interop_.step("Vulkan signals and GL waits");
  }

  void to_vulkan(const Cargo& cargo, std::uint64_t value = 0) {
    orders = interop_.is_awaited(Side::gl);
    interop_.mark_taken(Side::vulkan);
    gl_gives(interop_.gl(), cargo, value);
    vulkan_takes(cargo, value);
    interop_.step("GL signals and Vulkan waits");
  }

 private:
  Interop& interop_;
};

}  // namespace interop
