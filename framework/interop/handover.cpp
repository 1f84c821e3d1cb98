#include "interop/handover.h"

#include "vulkan/queue.h"

namespace interop {
namespace {

// Without semaphores GL cannot be told a layout, so images cross in the general one, and the host
// waits until the giving side is idle.
class HostWait final : public Handover {
 public:
  HostWait(vulkan::Device& device, gl::Context& context) : device_(device), context_(context) {}

  void to_gl(const Cargo& cargo) override {
    for (const Cargo::Image& image : cargo.images) {
      image.vulkan->transition(vk::ImageLayout::eGeneral);
      image.vulkan->release_to(VK_QUEUE_FAMILY_EXTERNAL);
    }
    device_.queue().finish();
  }

  void to_vulkan(const Cargo& cargo) override {
    glFinish();
    context_.check_errors("glFinish");
    for (const Cargo::Image& image : cargo.images) {
      image.vulkan->acquire_from(VK_QUEUE_FAMILY_EXTERNAL, vk::ImageLayout::eGeneral);
    }
  }

 private:
  vulkan::Device& device_;
  gl::Context& context_;
};

}  // namespace

std::unique_ptr<Handover> make_handover(vulkan::Device& device, gl::Context& context) {
  return std::make_unique<HostWait>(device, context);
}

std::string_view handover_name(const vulkan::Device& /*device*/, const gl::Context& /*context*/) {
  return "host wait";
}

}  // namespace interop
