#include "interop/handover.h"

namespace interop {

Gate& Handover::next_gate(gl::Context& context, Direction& direction, Direction& opposite) {
  if (direction.in_use == direction.gates.size()) {
    Gate& gate = direction.gates.emplace_back(method_);
    gate.open_in_vulkan(device_);
    gate.open_in_gl(context, gate.export_fd());
  }
  opposite.in_use = 0;
  return direction.gates[direction.in_use++];
}

void Handover::to_gl(gl::Context& context, const Cargo& cargo) {
  Gate& gate = next_gate(context, to_gl_, to_vulkan_);
  gate.vulkan_gives(cargo, ++count_);
  gate.gl_takes(context, cargo, count_);
}

void Handover::to_vulkan(gl::Context& context, const Cargo& cargo) {
  Gate& gate = next_gate(context, to_vulkan_, to_gl_);
  gate.gl_gives(context, cargo, ++count_);
  gate.vulkan_takes(cargo, count_);
}

}  // namespace interop
