#pragma once

#include "gl/readers.h"
#include "gl/writers.h"
#include "interop/allocation.h"
#include "interop/tracked_image.h"

namespace interop {

// A Vulkan image and a GL texture in the same memory. Vulkan holds it first.
class SharedImage : public TrackedImage, public Shared {
 public:
  // Skips the case, with the reason, unless both APIs advertise such an image.
  SharedImage(Interop& interop, const ImageSpec& spec, const ShareOptions& options = {});
  ~SharedImage() override;

  void bind(std::shared_ptr<Allocation> allocation, vk::DeviceSize offset = 0);
  void import();

  gl::Texture& gl();
  // Takes a texture that got this memory in another way than import().
  void adopt(gl::Texture texture) { texture_ = std::move(texture); }
  void delete_in_gl() { texture_.reset(); }
  // Goes on with another texture in the same memory, and returns the present one.
  gl::Texture exchange_gl(gl::Texture other);
  // GL must hold the image, and keeps it.
  void free_vulkan();
  Allocation& allocation() { return *allocation_; }

  void hand_to_gl() { interop().hand_to_gl({this}); }
  void hand_to_vulkan() { interop().hand_to_vulkan({this}); }

  using TrackedImage::expect;
  using TrackedImage::fill;
  using TrackedImage::write;
  void write(const gl::Writer& writer, Patch patch);
  void fill(const gl::Writer& writer, unsigned pass_number);
  void expect(const gl::Reader& reader);
  void fill_in_gl(unsigned pass_number) { fill(gl::plain_writer(spec()), pass_number); }
  void expect_in_gl() { expect(gl::kFetch); }

  // Skips the case unless GL may use the texture so. What Vulkan cannot do with this format and
  // tiling, the same hardware need not do for GL.
  void require_gl_use(Use use);
  bool allows_gl_use(Use use);

  void add_to(Cargo& cargo) override;
  void carry_to_gl() override;
  void carry_to_vulkan() override;

 private:
  // As the public one, but does not ask for the order of the bits.
  struct AnyBitOrder {};
  SharedImage(Interop& interop, const ImageSpec& spec, const ShareOptions& options,
              AnyBitOrder tag);
  void require_bit_order();

  gl::EntryPoints entry_points_;
  vk::DeviceSize offset_ = 0;
  std::shared_ptr<Allocation> allocation_;
  std::optional<gl::Texture> texture_;
};

}  // namespace interop
