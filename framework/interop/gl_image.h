#pragma once

#include "gl/readers.h"
#include "gl/writers.h"
#include "interop/tracked_image.h"

namespace interop {

// A Vulkan image and a GL texture in the same memory, however they came to share it. Vulkan holds
// it first.
class GlImage : public TrackedImage, public Shared {
 public:
  gl::Texture& gl();
  // Takes a texture in the image's memory.
  void adopt(gl::Texture texture) { texture_ = std::move(texture); }
  // Goes on with another such texture, and returns the present one.
  gl::Texture exchange_gl(gl::Texture other);
  void delete_in_gl() { texture_.reset(); }

  void hand_to_gl() { interop().hand_to_gl({this}); }
  void hand_to_vulkan() { interop().hand_to_vulkan({this}); }

  using TrackedImage::expect;
  using TrackedImage::fill;
  using TrackedImage::write;
  void write(const gl::Writer& writer, Patch patch);
  void fill(const gl::Writer& writer, unsigned pass_number);
  void expect(const gl::Reader& reader);
  void fill_in_gl(unsigned pass_number) { fill(plain_gl_writer(), pass_number); }
  void expect_in_gl() { expect(gl::kFetch); }

  // Skips the case unless GL may use the texture so. What Vulkan cannot do with this format and
  // tiling, the same hardware need not do for GL.
  void require_gl_use(Use use);
  bool allows_gl_use(Use use);

  void add_to(Cargo& cargo) override;
  void carry_to_gl() override;
  void carry_to_vulkan() override;

 protected:
  using TrackedImage::TrackedImage;

  // Deleting what GL still uses is legal, but it is the lifetime group's question, not every
  // case's. Each kind of image calls this before its memory goes.
  void finish_and_delete_in_gl();

 private:
  // A texture from an EGL image has no internal format of ours, so neither the table's
  // requirements nor its pixel transfers apply.
  [[nodiscard]] bool from_egl_image() const { return spec().tiling == Tiling::modifier; }
  [[nodiscard]] const gl::Writer& plain_gl_writer() const {
    const bool uploads = !from_egl_image() && (!vulkan_ || vulkan_->allows(Use::transfer));
    return uploads ? gl::plain_writer(spec()) : gl::kDraw;
  }

  std::optional<gl::Texture> texture_;
};

}  // namespace interop
