#include "interop/handover.h"

#include "vulkan/queue.h"

namespace interop {

void VulkanHalf::give(const Cargo& cargo) {
  for (const Cargo::Image& image : cargo.images) {
    image.vulkan->transition(vk::ImageLayout::eGeneral);
    image.vulkan->release_to(VK_QUEUE_FAMILY_EXTERNAL);
  }
  for (const Cargo::Buffer& buffer : cargo.buffers) {
    buffer.vulkan->release_to(VK_QUEUE_FAMILY_EXTERNAL);
  }
  device_.queue().finish();
}

void VulkanHalf::take(const Cargo& cargo) {
  for (const Cargo::Image& image : cargo.images) {
    image.vulkan->acquire_from(VK_QUEUE_FAMILY_EXTERNAL, vk::ImageLayout::eGeneral);
  }
  for (const Cargo::Buffer& buffer : cargo.buffers) {
    buffer.vulkan->acquire_from(VK_QUEUE_FAMILY_EXTERNAL);
  }
}

void GlHalf::give(gl::Context& context, const Cargo& /*cargo*/) {
  glFinish();
  context.check_errors("glFinish");
}

void GlHalf::take(gl::Context& /*context*/, const Cargo& /*cargo*/) {}

std::string_view handover_name(const vulkan::Device& /*device*/, const gl::Context& /*context*/) {
  return "host wait";
}

}  // namespace interop
