// How ownership of shared objects passes between Vulkan and GL. Every case goes through here.
//
// A handover has two halves, so that they can lie in different processes: one gives, and then the
// other takes.
#pragma once

#include <string_view>
#include <vector>

#include "gl/context.h"
#include "vulkan/buffer.h"
#include "vulkan/image.h"

namespace interop {

// The objects that change hands together. Each half needs only its own side's handles.
struct Cargo {
  struct Image {
    vulkan::Image* vulkan = nullptr;
    GLuint gl = 0;
  };
  struct Buffer {
    vulkan::Buffer* vulkan = nullptr;
    GLuint gl = 0;
  };

  std::vector<Image> images{};
  std::vector<Buffer> buffers{};
};

// Without semaphores GL cannot be told a layout, so images cross in the general one, and the host
// waits until the giving side is idle.
class VulkanHalf {
 public:
  explicit VulkanHalf(vulkan::Device& device) : device_(device) {}

  void give(const Cargo& cargo);
  void take(const Cargo& cargo);

 private:
  vulkan::Device& device_;
};

// Works in the current context.
class GlHalf {
 public:
  void give(gl::Context& context, const Cargo& cargo);
  void take(gl::Context& context, const Cargo& cargo);
};

// The best method that both sides offer, for the results.
std::string_view handover_name(const vulkan::Device& device, const gl::Context& context);

}  // namespace interop
