#include "interop/interop.h"

#include <algorithm>

#include "vulkan/queue.h"

namespace interop {
namespace {

constexpr std::size_t kStepsKept = 16;

}  // namespace

Cargo cargo_of(const std::vector<Shared*>& objects, vk::ImageLayout layout) {
  Cargo cargo;
  for (Shared* object : objects) {
    object->add_to(cargo);
  }
  for (Cargo::Image& image : cargo.images) {
    image.layout = layout;
  }
  return cargo;
}

Interop::Interop(Rig& rig, Attempt attempt)
    : rig_(rig), attempt_(std::move(attempt)), next_seed_(attempt_.seed) {}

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
    context_ = &rig_.context(api());
  }
  return *context_;
}

void Interop::require_sharing() const {
  require(!control(), "the case has no form without sharing");
}

gl::Context& Interop::open_context(const gl::ContextOptions& options) {
  context_ = &own_contexts_.emplace_back(rig_.display(), options);
  return *context_;
}

void Interop::use(gl::Context& context) {
  context.make_current();
  context_ = &context;
}

Peer Interop::start_peer() const {
  require_sharing();
  std::vector<std::string> arguments = rig_.options().arguments;
  arguments.push_back("--peer-case=" + attempt_.case_name);
  arguments.push_back(fmt::format("--peer-seed={}", attempt_.seed));
  return Peer(arguments);
}

Method Interop::method() {
  return method_ ? *method_ : best_method(vulkan(), gl());
}

bool Interop::withholds_semaphores() {
  return has_memory_object_ && (method() == Method::host_wait || is_fence(method())) &&
         best_method(vulkan(), gl()) == Method::semaphore;
}

Handover& Interop::handover() {
  if (!handover_) {
    handover_.emplace(vulkan(), method());
  }
  return *handover_;
}

void Interop::hand_to_gl(const std::vector<Shared*>& objects) {
  if (control()) {
    std::ranges::for_each(objects, &Shared::carry_to_gl);
    return;
  }
  // As an application would, leave each image as its last use left it.
  Cargo cargo = cargo_of(objects);
  for (Cargo::Image& image : cargo.images) {
    image.layout = image.vulkan->layout();
  }
  handover().to_gl(gl(), cargo);
  step("handover to GL");
}

void Interop::hand_to_vulkan(const std::vector<Shared*>& objects) {
  if (control()) {
    std::ranges::for_each(objects, &Shared::carry_to_vulkan);
    return;
  }
  handover().to_vulkan(gl(), cargo_of(objects, vk::ImageLayout::eTransferSrcOptimal));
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
