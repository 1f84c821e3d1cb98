#include "gl/image_unit.h"

#include <fmt/format.h>

#include "base/text.h"

namespace interop::gl {

ImageUnit::ImageUnit(const Texture& texture, unsigned level, GLenum access) : texture_(texture) {
  texture.context().require("GL4.3|ES3.1", "compute shaders");
  texture.bind_for_sampling();  // an incomplete texture is an invalid image
  glBindImageTexture(0, texture.name(), static_cast<GLint>(level), GL_FALSE, 0, access,
                     texture.spec().format->gl.internal_format);
  texture.context().check_errors("glBindImageTexture");
}

ProgramSpec ImageUnit::program(std::string_view shader) const {
  const Format& format = *texture_.spec().format;
  const ShaderKind kind = format.layout().kind();
  // Each layout qualifier is the name of its internal format in lower case.
  return {.shader = shader,
          .kind = kind,
          .defines = fmt::format("{}#define IMAGE {}\n#define IMAGE_FORMAT {}",
                                 extension_line(texture_.context(), "NV_image_formats"),
                                 typed(kind, "image2D"), to_lower(format.gl.name))};
}

void dispatch_over(Extent extent) {
  constexpr unsigned kGroupSize = 8;
  glMemoryBarrier(GL_ALL_BARRIER_BITS);  // or its stores could overtake earlier reads
  glDispatchCompute((extent.width + kGroupSize - 1) / kGroupSize,
                    (extent.height + kGroupSize - 1) / kGroupSize, 1);
  glMemoryBarrier(GL_ALL_BARRIER_BITS);
}

}  // namespace interop::gl
