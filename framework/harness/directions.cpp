#include "harness/directions.h"

namespace interop {

Route route_for(const Format& format, unsigned turn) {
  const Route route = kRoutes.at((format.vk_format + turn) % kRoutes.size());
  if (format.support(route.api).texture.possible()) {
    return route;
  }
  return {route.api == Api::gl ? Api::gles : Api::gl, gl::EntryPoints::bind};
}

}  // namespace interop
