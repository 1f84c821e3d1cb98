// The commands of desktop GL for 1D and for compressed textures, which scripts do not have.
#include "checks/directions.h"
#include "format/own_formats.h"
#include "gl/framebuffer.h"
#include "gl/patches.h"
#include "harness/registry.h"

namespace interop::operation_forms {
namespace {

void upload_line(gl::Texture& texture, const Patch& patch) {
  const gl::Box box = gl::box_of(texture, patch);
  glTextureSubImage1D(texture.name(), box.level, box.x, box.width, GL_RGBA, GL_UNSIGNED_BYTE,
                      patch.texels.data());
}

template <bool Named>
void copy_line(gl::Texture& texture, const Patch& patch) {
  const gl::Box box = gl::box_of(texture, patch);
  gl::Texture source(texture.context(),
                     {.format = &rgba8_format(), .extent = patch.texels.extent()});
  gl::upload(source, {patch.texels});
  const gl::Framebuffer reading(source);
  texture.bind();
  (Named ? glCopyTextureSubImage1D : glCopyTexSubImage1D)(Named ? texture.name() : texture.target(),
                                                          box.level, box.x, 0, 0, box.width);
}

GLsizei size_of(const Texels& blocks) {
  return static_cast<GLsizei>(blocks.bytes().size());
}

void upload_blocks(gl::Texture& texture, const Patch& patch) {
  const auto [level, x, y, z, width, height, depth] = gl::box_of(texture, patch);
  const GLenum format = texture.spec().format->gl.internal_format;
  texture.spec().shape == Shape::d2
      ? glCompressedTextureSubImage2D(texture.name(), level, x, y, width, height, format,
                                      size_of(patch.texels), patch.texels.data())
      : glCompressedTextureSubImage3D(texture.name(), level, x, y, z, width, height, depth, format,
                                      size_of(patch.texels), patch.texels.data());
}

template <void (*Get)(const gl::Texture&, const gl::Box&, Texels&)>
Texels download(gl::Texture& texture, Part part) {
  Texels blocks(texture.spec().format->layout(), texture.spec().stored_extent(part));
  Get(texture, gl::box_of(part.level, {{}, texture.spec().level_extent(part.level)}), blocks);
  texture.context().check_errors("downloading the blocks");
  return blocks;
}

void get_by_name(const gl::Texture& texture, const gl::Box& box, Texels& blocks) {
  glGetCompressedTextureImage(texture.name(), box.level, size_of(blocks), blocks.data());
}

void get_box(const gl::Texture& texture, const gl::Box& box, Texels& blocks) {
  glGetCompressedTextureSubImage(texture.name(), box.level, 0, 0, 0, box.width, box.height,
                                 box.depth, size_of(blocks), blocks.data());
}

void get_bounded(const gl::Texture& texture, const gl::Box& box, Texels& blocks) {
  texture.context().require("ARB_robustness", "glGetnCompressedTexImage");
  texture.bind();
  glGetnCompressedTexImageARB(texture.target(), box.level, size_of(blocks), blocks.data());
}

constexpr Route kNamed{Api::gl, gl::EntryPoints::dsa};

void read_in_gl(Interop& interop, const ImageSpec& spec, const gl::Reader& reader) {
  sample_in_gl(interop, spec, kNamed, vulkan::kUpload, reader);
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group({.name = "operation"});
  const auto name = [](const ImageSpec& spec, std::string_view word, std::string_view shape) {
    return CaseName(spec, Api::gl, Parameter{"operation", word}, Parameter{"shape", shape},
                    Parameter{"role", "alone"});
  };
  const auto add_writer = [&](const ImageSpec& spec, std::string_view shape,
                              const gl::Writer& writer) {
    group.add(name(spec, writer.name, shape), overwrite_in_gl, spec, kNamed, writer,
              vulkan::kDownload);
  };
  const ImageSpec line{.format = &rgba8_format(), .shape = Shape::d1, .extent = {67}, .levels = 3};
  add_writer(line, "1d", {"gl_upload_line_named", Use::transfer, upload_line});
  add_writer(line, "1d", {"gl_copy_line", Use::transfer, copy_line<false>, true});
  add_writer(line, "1d", {"gl_copy_line_named", Use::transfer, copy_line<true>, true});

  const Format* format = find_format(registry.formats(), "BC4_UNORM_BLOCK");
  for (const auto& [shape, word] :
       {std::pair(Shape::d2, "2d"), std::pair(Shape::d2_array, "2d_array")}) {
    if (format == nullptr || !format->named_in_gl()) {
      break;
    }
    const ImageSpec spec{.format = format,
                         .shape = shape,
                         .extent = {67, 37, shape == Shape::d2 ? 1U : 3U},
                         .levels = 3};
    add_writer(spec, word, {"gl_upload_blocks_named", Use::transfer, upload_blocks});
    for (const gl::Reader& reader :
         {gl::Reader{"gl_get_blocks_named", Use::transfer, download<get_by_name>},
          gl::Reader{"gl_get_blocks_of_box", Use::transfer, download<get_box>},
          gl::Reader{"gl_get_blocks_bounded", Use::transfer, download<get_bounded>}}) {
      group.add(name(spec, reader.name, word), read_in_gl, spec, reader);
    }
  }
}

}  // namespace interop::operation_forms
