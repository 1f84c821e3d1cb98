#include "checks/directions.h"

namespace interop {

Route route_for(const Format& format, unsigned turn) {
  const Route route = kRoutes.at((format.vk_format + turn) % kRoutes.size());
  if (format.support(route.api).texture.possible()) {
    return route;
  }
  return {route.api == Api::gl ? Api::gles : Api::gl, gl::EntryPoints::bind};
}

void sample_in_gl(Interop& interop, const ImageSpec& spec, Route route,
                  const vulkan::Writer& writer, const gl::Reader& reader) {
  SharedImage image(interop, spec, route.options());
  image.fill_in_vulkan(0);
  image.fill(writer, 1);
  image.hand_to_gl();
  image.expect(reader);
}

void overwrite_in_gl(Interop& interop, const ImageSpec& spec, Route route, const gl::Writer& writer,
                     const vulkan::Reader& reader) {
  SharedImage image(interop, spec, route.options());
  image.fill_in_vulkan(0);
  image.hand_to_gl();
  image.fill(writer, 1);
  image.hand_to_vulkan();
  image.expect(reader);
}

void overwrite_part_in_gl(Interop& interop, const ImageSpec& spec, Route route,
                          const gl::Writer& writer) {
  SharedImage image(interop, spec, route.options());
  image.fill_in_vulkan(0);
  image.hand_to_gl();
  image.write(writer, inner_box(writer.content(spec, image.pass(1))));
  image.hand_to_vulkan();
  image.expect_in_vulkan();
}

void clear_then_draw_in_gl(Interop& interop, const ImageSpec& spec, Route route) {
  SharedImage image(interop, spec, route.options());
  image.fill_in_vulkan(0);
  image.hand_to_gl();
  image.fill(gl::kClear, 1);
  for (const Part part : spec.parts()) {
    image.write(gl::kDraw, inner_box(pattern(spec, image.pass(2), part)));
  }
  image.hand_to_vulkan();
  image.expect_in_vulkan();
}

}  // namespace interop
