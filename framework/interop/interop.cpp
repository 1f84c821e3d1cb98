#include "interop/interop.h"

#include <algorithm>

#include "vulkan/queue.h"

namespace interop {
namespace {

constexpr std::size_t kStepsKept = 16;

Cargo cargo_of(const std::vector<Shared*>& objects) {
  Cargo cargo;
  for (Shared* object : objects) {
    object->add_to(cargo);
  }
  return cargo;
}

}  // namespace

Interop::Interop(Rig& rig, std::optional<Api> api, Mode mode, std::uint32_t seed)
    : rig_(rig), api_(api.value_or(rig.default_api())), mode_(mode), seed_(seed) {}

Interop::~Interop() {
  vulkan().queue().drain();
  try {
    if (context_ != nullptr) {
      context_->reset();
    }
  } catch (const std::exception&) {
    context_ = nullptr;  // a lost context reports itself again to the next case that uses it
  }
}

gl::Context& Interop::gl() {
  if (context_ == nullptr) {
    context_ = &rig_.context(api_);
  }
  return *context_;
}

Handover& Interop::handover() {
  if (!handover_) {
    handover_ = make_handover(vulkan(), gl());
  }
  return *handover_;
}

void Interop::hand_to_gl(const std::vector<Shared*>& objects) {
  if (control()) {
    std::ranges::for_each(objects, &Shared::carry_to_gl);
    return;
  }
  handover().to_gl(cargo_of(objects));
  step("handover to GL");
}

void Interop::hand_to_vulkan(const std::vector<Shared*>& objects) {
  if (control()) {
    std::ranges::for_each(objects, &Shared::carry_to_vulkan);
    return;
  }
  handover().to_vulkan(cargo_of(objects));
  step("handover to Vulkan");
}

void Interop::step(std::string what) {
  steps_.push_back(std::move(what));
  if (steps_.size() > kStepsKept) {
    steps_.pop_front();
    steps_.front() = "...";
  }
}

void Interop::settle() {
  vulkan().queue().finish();
  if (context_ != nullptr) {
    context_->make_current();
    context_->check_errors("the case's last GL calls");
  }
}

}  // namespace interop
