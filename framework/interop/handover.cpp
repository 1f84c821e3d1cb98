#include "interop/handover.h"

#include <algorithm>

namespace interop {

Handover::Slot& Handover::free_slot(gl::Context& context, Side to, bool orders) {
  const auto found =
      std::ranges::find_if(slots_, [&](const Slot& each) { return each.free && each.to == to; });
  if (found != slots_.end() && orders) {
    return *found;
  }
  Slot& slot = slots_.emplace_back(method_, to);
  slot.gate.open_in_vulkan(device_);
  slot.gate.open_in_gl(context, slot.gate.export_fd());
  return slot;
}

Passage Handover::give(gl::Context& context, Side to, Cargo cargo, bool orders, bool alone) {
  Slot& slot = free_slot(context, to, orders);
  slot.free = orders && method_ == Method::timeline;
  slot.gate.alone = alone;
  slot.gate.orders = orders;
  Passage passage{to, std::move(cargo), &slot.gate, ++count_};
  to == Side::gl ? slot.gate.vulkan_gives(passage.cargo, passage.number)
                 : slot.gate.gl_gives(context, passage.cargo, passage.number);
  return passage;
}

void Handover::take(gl::Context& context, const Passage& passage) {
  Gate& gate = *passage.gate;
  passage.to == Side::gl ? gate.gl_takes(context, passage.cargo, passage.number)
                         : gate.vulkan_takes(passage.cargo, passage.number);
  if (!gate.orders) {
    return;  // it shows nothing of other waits, and may stay signalled
  }
  for (Slot& slot : slots_) {
    if (&slot.gate == &gate) {
      slot.taken_at = count_;
    } else if (slot.to != passage.to && slot.taken_at && *slot.taken_at < passage.number) {
      slot.free = true;
      slot.taken_at.reset();
    }
  }
}

}  // namespace interop
