#include "gl/readers.h"

#include <fmt/format.h>

#include "gl/framebuffer.h"
#include "gl/image_unit.h"

namespace interop::gl {
namespace {

// An RGBA32UI target for a shader that writes the bits of what it read.
class BitsTarget {
 public:
  BitsTarget(Context& context, Extent extent)
      : texture_(context, {.format = &rgba32ui(), .extent = {extent.width, extent.height, 1}}),
        framebuffer_(texture_) {}

  [[nodiscard]] const Texture& texture() const { return texture_; }

  void read_into(Texels& texels, unsigned slice) const {
    glReadPixels(0, 0, static_cast<GLsizei>(texels.extent().width),
                 static_cast<GLsizei>(texels.extent().height), GL_RGBA_INTEGER, GL_UNSIGNED_INT,
                 texels.data(texels.index_of({0, 0, slice})));
  }

 private:
  Texture texture_;
  Framebuffer framebuffer_;
};

// Defines SAMPLER, and a name for the branch of fetch.frag that reads it.
std::string sampler_defines(const Texture& texture, ShaderKind kind) {
  constexpr std::array kSamplers{"1D", "1DArray", "2D", "2DArray", "3D", "Cube", "CubeArray"};
  const ImageSpec& spec = texture.spec();
  std::string_view sampler = kSamplers.at(static_cast<std::size_t>(spec.shape));
  if (spec.samples > 1) {
    sampler = spec.shape == Shape::d2 ? "2DMS" : "2DMSArray";
  }
  return fmt::format("#define SAMPLER {}{}\n#define SAMPLER_{}", typed(kind, "sampler"), sampler,
                     sampler);
}

}  // namespace

Texels fetch(Texture& texture, Part part) {
  Context& context = texture.context();
  const ImageSpec& spec = texture.spec();
  const ShaderKind kind = spec.format->layout(part.aspect).kind();
  Texels texels(shader_layout(kind), spec.stored_extent(part.level));
  const BitsTarget target(context, texels.extent());
  const Program program(
      context, {.shader = "fetch.frag", .kind = kind, .defines = sampler_defines(texture, kind)});
  program.set("level", part.level);
  program.set("size", texels.extent().width, texels.extent().height);
  texture.bind_for_sampling();
  for (unsigned slice = 0; slice < texels.extent().depth; ++slice) {
    program.set("layer", slice / spec.samples);
    program.set("sample_index", slice % spec.samples);
    draw_cover();
    target.read_into(texels, slice);
  }
  context.check_errors("fetching texels in a shader");
  return texels;
}

Texels read_pixels(Texture& texture, Part part) {
  const Extent extent = texture.spec().level_extent(part.level);
  std::optional<Texels> texels;
  for (unsigned layer = 0; layer < extent.depth; ++layer) {
    const Framebuffer framebuffer(texture, part.level, layer);
    const Texels slice = read_color(texture.spec().format->layout(), extent);
    if (!texels) {
      texels.emplace(slice.layout(), extent);
    }
    texels->paste(slice, {0, 0, layer});
  }
  texture.context().check_errors("glReadPixels");
  return std::move(texels.value());
}

Texels load(Texture& texture, Part part) {
  const ImageSpec& spec = texture.spec();
  Texels texels(shader_layout(spec.format->layout().kind()), spec.level_extent(part.level));
  const ImageUnit unit(texture, part.level, GL_READ_ONLY);
  const Program program(texture.context(), unit.program("load.comp"));
  const BitsTarget target(texture.context(), texels.extent());
  target.texture().bind_for_sampling();
  glBindImageTexture(1, target.texture().name(), 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA32UI);
  dispatch_over(texels.extent());
  target.read_into(texels, 0);
  texture.context().check_errors("loading from the image");
  return texels;
}

Texels filter(Texture& texture, Part part) {
  const Extent extent = texture.spec().level_extent(part.level);
  Texels texels(shader_layout(ShaderKind::floating), {extent.width - 1, extent.height - 1, 1});
  const BitsTarget target(texture.context(), texels.extent());
  const Program program(texture.context(), {.shader = "filter.frag"});
  program.set("level", part.level);
  texture.bind_for_sampling(GL_LINEAR);
  draw_cover();
  target.read_into(texels, 0);
  texture.context().check_errors("sampling with a linear filter");
  return texels;
}

Texels paint_matches(Texture& texture, const Texels& color, const Value& slack) {
  Context& context = texture.context();
  const ShaderKind kind = color.layout().kind();
  const Texture picture(context, {.format = &rgba8(), .extent = texture.spec().extent});
  const Framebuffer framebuffer(picture);
  const Program program(
      context, {.shader = "probe.frag", .kind = kind, .defines = sampler_defines(texture, kind)});
  const Texels wanted = color.cropped({}, {}).for_shader();
  const Texels allowed(shader_layout(ShaderKind::floating), {}, slack);
  glUniform4uiv(program.location("wanted"), 1, reinterpret_cast<const GLuint*>(wanted.data()));
  glUniform4fv(program.location("slack"), 1, reinterpret_cast<const GLfloat*>(allowed.data()));
  texture.bind_for_sampling();
  draw_cover();
  Texels painted = read_color(rgba8().layout(), picture.spec().extent);
  context.check_errors("probing the texture in a shader");
  return painted;
}

}  // namespace interop::gl
