#include "harness/directions.h"

namespace interop {

Route route_for(const Format& format, unsigned turn) {
  const Route route = kRoutes.at((format.vk_format + turn) % kRoutes.size());
  if (format.support(route.api).texture.possible()) {
    return route;
  }
  return {route.api == Api::gl ? Api::gles : Api::gl, gl::EntryPoints::bind};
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

}  // namespace interop
