// How ownership of shared objects passes between Vulkan and GL. Every case goes through here.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "gl/context.h"
#include "vulkan/image.h"

namespace interop {

// The objects that change hands together.
struct Cargo {
  struct Image {
    vulkan::Image* vulkan;
    GLuint gl;
  };

  std::vector<Image> images;
};

class Handover {
 public:
  Handover() = default;
  Handover(const Handover&) = delete;
  Handover& operator=(const Handover&) = delete;
  virtual ~Handover() = default;

  virtual void to_gl(const Cargo& cargo) = 0;
  virtual void to_vulkan(const Cargo& cargo) = 0;
};

// The best method that both sides offer, and its name for the results.
std::unique_ptr<Handover> make_handover(vulkan::Device& device, gl::Context& context);
std::string_view handover_name(const vulkan::Device& device, const gl::Context& context);

}  // namespace interop
