#include "gl/readers.h"

#include <fmt/format.h>

#include "base/on_exit.h"
#include "format/depth_probe.h"
#include "format/own_formats.h"
#include "gl/framebuffer.h"
#include "gl/image_unit.h"
#include "gl/patches.h"
#include "gl/writers.h"

namespace interop::gl {
namespace {

constexpr std::string_view kNeedsStencilSampling = "GL4.3|ES3.1|ARB_stencil_texturing";

// An RGBA32UI target for a shader that writes the bits of what it read.
class BitsTarget {
 public:
  BitsTarget(Context& context, Extent extent)
      : texture_(context, {.format = &raw_format(16), .extent = {extent.width, extent.height, 1}}),
        framebuffer_(texture_) {}

  [[nodiscard]] const Texture& texture() const { return texture_; }

  void read_into(Texels& texels, unsigned slice) const {
    texture_.context().collect();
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
  if (texture.target() == GL_TEXTURE_EXTERNAL_OES) {
    return "#extension GL_OES_EGL_image_external_essl3 : require\n#define SAMPLER "
           "samplerExternalOES\n#define SAMPLER_2D";
  }
  constexpr std::array kSamplers{"1D", "1DArray", "2D", "2DArray", "3D", "Cube", "CubeArray"};
  const ImageSpec& spec = texture.spec();
  std::string_view sampler = kSamplers.at(static_cast<std::size_t>(spec.shape));
  if (spec.samples > 1) {
    sampler = spec.shape == Shape::d2 ? "2DMS" : "2DMSArray";
  }
  return fmt::format("#define SAMPLER {}{}\n#define SAMPLER_{}", typed(kind, "sampler"), sampler,
                     sampler);
}

// Only desktop GL reads these.
Texels read_depth_or_stencil(const TexelLayout& stored, Aspect aspect, Extent extent) {
  const Numeric numeric = stored.channels.front().numeric;
  Texels texels(uniform_layout(1, stored.bytes * 8, numeric), {extent.width, extent.height, 1});
  constexpr std::array<GLenum, 3> kTypes{GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_UNSIGNED_INT};
  glReadPixels(0, 0, static_cast<GLsizei>(extent.width), static_cast<GLsizei>(extent.height),
               aspect == Aspect::depth ? GL_DEPTH_COMPONENT : GL_STENCIL_INDEX,
               numeric == Numeric::sfloat ? GL_FLOAT : kTypes.at(stored.bytes / 2), texels.data());
  return texels;
}

}  // namespace

Sampled::Sampled(const Texture& texture, Part part, const Program& program) : texture_(texture) {
  Context& context = texture.context();
  const auto [kept, slot, level_range] = texture.habits;
  if (texture.spec().format->planes.size() > 1 && part.aspect == Aspect::stencil) {
    context.require(kNeedsStencilSampling, "sampling stencil");
  }
  program.set("source", kept != nullptr ? kept->unit : 0);
  program.set("level", level_range ? 0 : part.level);
  if (kept != nullptr) {
    glActiveTexture(GL_TEXTURE0 + kept->unit);
  }
  if (kept == nullptr || !std::exchange(kept->bound, {{0, 0}})) {
    texture.bind_for_sampling();
  }
  if (texture.spec().format->planes.size() > 1 && context.meets(kNeedsStencilSampling)) {
    glTexParameteri(texture.target(), GL_DEPTH_STENCIL_TEXTURE_MODE,
                    part.aspect == Aspect::stencil ? GL_STENCIL_INDEX : GL_DEPTH_COMPONENT);
  }
  if (level_range) {
    glTexParameteri(texture.target(), GL_TEXTURE_BASE_LEVEL, static_cast<GLint>(part.level));
  }
}

Sampled::~Sampled() {
  if (texture_.habits.level_range) {
    glTexParameteri(texture_.target(), GL_TEXTURE_BASE_LEVEL, 0);
  }
  if (texture_.habits.kept != nullptr) {
    glActiveTexture(GL_TEXTURE0);
  }
}

Texels fetch(Texture& texture, Part part) {
  Context& context = texture.context();
  const ImageSpec& spec = texture.spec();
  Texels texels(spec.format->fetched_layout(part.aspect), spec.fetched_extent(part.level));
  const ShaderKind kind = texels.layout().kind();
  const BitsTarget target(context, texels.extent());
  const Program program(
      context, {.shader = "fetch.frag", .kind = kind, .defines = sampler_defines(texture, kind)});
  program.set("size", texels.extent().width, texels.extent().height);
  const Sampled sampled(texture, part, program);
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
    const TexelLayout& stored = texture.spec().format->layout(part.aspect);
    const Texels slice = part.aspect == Aspect::color
                             ? read_color(stored, extent)
                             : read_depth_or_stencil(stored, part.aspect, extent);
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

Texels get_image(Texture& texture, Part part) {
  const GlFormat& gl = texture.spec().format->gl;
  Texels texels(gl.transfer, texture.spec().level_extent(part.level));
  texture.bind();
  for (unsigned face = 0; face < (is_flat(texture) ? texels.extent().depth : 1); ++face) {
    glGetTexImage(face_target(texture, static_cast<GLint>(face)), static_cast<GLint>(part.level),
                  gl.format, gl.type, texels.data(texels.index_of({0, 0, face})));
  }
  texture.context().check_errors("glGetTexImage");
  return texels;
}

Texels get_named_image(Texture& texture, Part part) {
  const GlFormat& gl = texture.spec().format->gl;
  Texels texels(gl.transfer, texture.spec().level_extent(part.level));
  glGetTextureImage(texture.name(), static_cast<GLint>(part.level), gl.format, gl.type,
                    static_cast<GLsizei>(texels.bytes().size()), texels.data());
  texture.context().check_errors("glGetTextureImage");
  return texels;
}

Texels read_pixels_strided(Texture& texture, Part part) {
  const GlFormat& gl = texture.spec().format->gl;
  const Extent extent = texture.spec().level_extent(part.level);
  Texels larger(gl.transfer, {extent.width + 5, extent.height + 3, extent.depth});
  const auto set_state = [](GLint row_length, GLint skipped_pixels, GLint skipped_rows) {
    glPixelStorei(GL_PACK_ROW_LENGTH, row_length);
    glPixelStorei(GL_PACK_SKIP_PIXELS, skipped_pixels);
    glPixelStorei(GL_PACK_SKIP_ROWS, skipped_rows);
  };
  set_state(static_cast<GLint>(larger.extent().width), 2, 3);
  const OnExit restore([&] { set_state(0, 0, 0); });
  for (unsigned layer = 0; layer < extent.depth; ++layer) {
    const Framebuffer framebuffer(texture, part.level, layer);
    glReadPixels(0, 0, static_cast<GLsizei>(extent.width), static_cast<GLsizei>(extent.height),
                 gl.format, gl.type, larger.data(larger.index_of({0, 0, layer})));
  }
  texture.context().check_errors("glReadPixels");
  return larger.cropped({2, 3}, extent);
}

Texels read_by_testing(Texture& texture, Part part) {
  Context& context = texture.context();
  const Extent extent = texture.spec().extent;
  const Texture picture(context, {.format = &rgba8_format(), .extent = extent});
  const Framebuffer framebuffer(picture);
  framebuffer.add(texture);
  const Program program(context, {.shader = "depth.frag"});
  program.set("offset", 0, 0);
  const auto test = [&](const Texels& depths) {
    constexpr std::array<GLfloat, 4> kBlack{};
    glClearBufferfv(GL_COLOR, 0, kBlack.data());
    const Texture values = values_texture(context, depths);
    draw_cover();
    Texels passed = read_color(rgba8_format().layout(), extent);
    context.check_errors("drawing with a depth or stencil test");
    return passed;
  };
  if (part.aspect == Aspect::depth) {
    const Enabled depth_test(GL_DEPTH_TEST);
    glDepthFunc(GL_LEQUAL);
    glDepthMask(GL_FALSE);
    const OnExit restore([] { glDepthMask(GL_TRUE); });
    return depth_by_testing(texture.spec().format->layout(part.aspect), extent, test);
  }
  const Enabled stencil_test(GL_STENCIL_TEST);
  glStencilOp(GL_KEEP, GL_KEEP, GL_KEEP);
  const Texels depths(uniform_layout(1, 32, Numeric::sfloat), extent);
  return stencil_by_testing(extent, [&](unsigned bit) {
    glStencilFunc(GL_EQUAL, 0xFF, bit);
    return test(depths);
  });
}

Texels download_blocks(Texture& texture, Part part) {
  Texels blocks(texture.spec().format->layout(), texture.spec().stored_extent(part));
  texture.bind();
  glGetCompressedTexImage(texture.target(), static_cast<GLint>(part.level), blocks.data());
  texture.context().check_errors("glGetCompressedTexImage");
  return blocks;
}

Texels copy_blocks(Texture& texture, Part part) {
  texture.context().require(kNeedsCopyImage, "glCopyImageSubData");
  const ImageSpec& spec = texture.spec();
  Texture words(texture.context(),
                {.format = &raw_format(spec.format->bytes), .extent = spec.stored_extent(part)});
  words.bind_for_sampling();
  texture.bind_for_sampling();
  const Extent extent = spec.level_extent(part.level);
  glCopyImageSubData(texture.name(), texture.target(), static_cast<GLint>(part.level), 0, 0, 0,
                     words.name(), words.target(), 0, 0, 0, 0, static_cast<GLsizei>(extent.width),
                     static_cast<GLsizei>(extent.height), 1);
  texture.context().check_errors("glCopyImageSubData");
  return read_pixels(words, {}).converted(spec.format->layout());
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
  const Texture picture(context, {.format = &rgba8_format(), .extent = texture.spec().extent});
  const Framebuffer framebuffer(picture);
  const Program program(
      context, {.shader = "probe.frag", .kind = kind, .defines = sampler_defines(texture, kind)});
  const Texels wanted = color.cropped({}, {}).for_shader();
  const Texels allowed(shader_layout(ShaderKind::floating), {}, slack);
  glUniform4uiv(program.location("wanted"), 1, reinterpret_cast<const GLuint*>(wanted.data()));
  glUniform4fv(program.location("slack"), 1, reinterpret_cast<const GLfloat*>(allowed.data()));
  texture.bind_for_sampling();
  draw_cover();
  Texels painted = read_color(rgba8_format().layout(), picture.spec().extent);
  context.check_errors("probing the texture in a shader");
  return painted;
}

}  // namespace interop::gl
