#include "interop/gl_image.h"

namespace interop {

gl::Texture& GlImage::gl() {
  texture_.value().move_to(interop().gl());
  return *texture_;
}

gl::Texture GlImage::exchange_gl(gl::Texture other) {
  return std::exchange(gl(), std::move(other));
}

void GlImage::finish_and_delete_in_gl() {
  glFinish();
  delete_in_gl();
}

bool GlImage::allows_gl_use(Use use) {
  const Requirement* requirement = requirement_for(spec().format->support(interop().api()), use);
  return (from_egl_image() || requirement == nullptr || interop().gl().meets(*requirement)) &&
         vulkan().allows(use);
}

void GlImage::require_gl_use(Use use) {
  if (!from_egl_image()) {
    gl::require_use(interop().gl(), *spec().format, use);
  }
  if (vulkan_) {
    vulkan_->require(use);
  }
}

void GlImage::write(const gl::Writer& writer, Patch patch) {
  require_gl_use(writer.use);
  write_patch("GL", writer, gl(), std::move(patch));
}

void GlImage::fill(const gl::Writer& writer, unsigned pass_number) {
  for (const Part part : spec().parts()) {
    write(writer, writer.content(spec(), pass(pass_number), part));
  }
}

void GlImage::expect(const gl::Reader& reader) {
  require_gl_use(reader.use);
  expect_parts("GL", reader, gl());
}

void GlImage::add_to(Cargo& cargo) {
  cargo.images.push_back({&vulkan(), gl().name()});
}

void GlImage::carry_to_gl() {
  if (!model().parts().empty()) {
    expect_in_vulkan();
  }
  for (const auto& [part, entry] : model().parts()) {
    write(gl::plain_writer(spec()), {entry.now.texels, part});
  }
}

void GlImage::carry_to_vulkan() {
  expect_in_gl();
  restore_in_vulkan();
}

}  // namespace interop
