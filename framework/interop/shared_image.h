#pragma once

#include "interop/allocation.h"
#include "interop/gl_image.h"

namespace interop {

// An image that GL imports through a memory object.
class SharedImage : public GlImage {
 public:
  // Skips the case, with the reason, unless both APIs advertise such an image.
  SharedImage(Interop& interop, const ImageSpec& spec, const ShareOptions& options = {});
  ~SharedImage() override { finish_and_delete_in_gl(); }

  void bind(std::shared_ptr<Allocation> allocation, vk::DeviceSize offset = 0);
  void import();
  // A further texture of the image, in a memory object of its allocation.
  gl::Texture texture_in(GLuint memory, const gl::BeforeStorage& before = {});
  Allocation& allocation() { return *allocation_; }
  // GL must hold the image, and keeps it.
  void free_vulkan();

 private:
  // As the public one, but does not ask for the order of the bits.
  struct AnyBitOrder {};
  SharedImage(Interop& interop, const ImageSpec& spec, const ShareOptions& options,
              AnyBitOrder tag);
  void require_bit_order();

  gl::EntryPoints entry_points_;
  bool by_an_application_;
  vk::DeviceSize offset_ = 0;
  std::shared_ptr<Allocation> allocation_;
};

}  // namespace interop
