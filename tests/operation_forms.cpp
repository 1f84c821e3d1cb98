// The commands of desktop GL for 1D, rectangle and compressed textures, which scripts do not have.
#include "base/on_exit.h"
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

void send_blocks(const gl::Texture& texture, const Patch& patch, const Texels& memory) {
  const auto [level, x, y, z, width, height, depth] = gl::box_of(texture, patch);
  const GLenum format = texture.spec().format->gl.internal_format;
  texture.spec().shape == Shape::d2
      ? glCompressedTextureSubImage2D(texture.name(), level, x, y, width, height, format,
                                      size_of(patch.texels), memory.data())
      : glCompressedTextureSubImage3D(texture.name(), level, x, y, z, width, height, depth, format,
                                      size_of(patch.texels), memory.data());
}

void upload_blocks(gl::Texture& texture, const Patch& patch) {
  send_blocks(texture, patch, patch.texels);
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

// The state that makes blocks obey the row length and the skips.
using BlockState = std::array<GLenum, 6>;
constexpr BlockState kUnpacking{GL_UNPACK_COMPRESSED_BLOCK_WIDTH,
                                GL_UNPACK_COMPRESSED_BLOCK_HEIGHT,
                                GL_UNPACK_COMPRESSED_BLOCK_DEPTH,
                                GL_UNPACK_COMPRESSED_BLOCK_SIZE,
                                GL_UNPACK_ROW_LENGTH,
                                GL_UNPACK_SKIP_PIXELS};
constexpr BlockState kPacking{GL_PACK_COMPRESSED_BLOCK_WIDTH,
                              GL_PACK_COMPRESSED_BLOCK_HEIGHT,
                              GL_PACK_COMPRESSED_BLOCK_DEPTH,
                              GL_PACK_COMPRESSED_BLOCK_SIZE,
                              GL_PACK_ROW_LENGTH,
                              GL_PACK_SKIP_PIXELS};

// For rows that start with one spare block of 4x4 texels.
[[nodiscard]] auto skip_first_block(const BlockState& names, const Texels& wider) {
  const std::array<unsigned, 6> values{4, 4, 1, wider.layout().bytes, 4 * wider.extent().width, 4};
  for (std::size_t i = 0; i < names.size(); ++i) {
    glPixelStorei(names.at(i), static_cast<GLint>(values.at(i)));
  }
  return OnExit(
      [names] { std::ranges::for_each(names, [](GLenum name) { glPixelStorei(name, 0); }); });
}

Texels one_block_wider(const Texels& blocks) {
  const auto [width, height, depth] = blocks.extent();
  return {blocks.layout(), {width + 1, height, depth}};
}

void upload_strided_blocks(gl::Texture& texture, const Patch& patch) {
  Texels wider = one_block_wider(patch.texels);
  wider.paste(patch.texels, {1});
  const auto state = skip_first_block(kUnpacking, wider);
  send_blocks(texture, patch, wider);
}

void get_strided(const gl::Texture& texture, const gl::Box& box, Texels& blocks) {
  Texels wider = one_block_wider(blocks);
  const auto state = skip_first_block(kPacking, wider);
  get_by_name(texture, box, wider);
  blocks = wider.cropped({1}, blocks.extent());
}

void as_rectangle(Interop& interop) {
  interop.require_sharing();
  SharedImage image(interop, {.format = &rgba8_format()}, {Stage::bound});
  const gl::Box box = gl::box_of(0, {{}, image.spec().extent});
  gl::TextureName name;
  glBindTexture(GL_TEXTURE_RECTANGLE, name.name());
  glTexParameteri(GL_TEXTURE_RECTANGLE, GL_TEXTURE_TILING_EXT, GL_OPTIMAL_TILING_EXT);
  glTexStorageMem2DEXT(GL_TEXTURE_RECTANGLE, 1, GL_RGBA8, box.width, box.height,
                       image.allocation().gl(), 0);
  interop.gl().check_import(say("giving imported memory to a rectangle texture"));
  image.adopt({interop.gl(), image.spec(), std::move(name), GL_TEXTURE_RECTANGLE});
  image.fill_in_vulkan(0);
  image.hand_to_gl();
  image.expect(gl::kReadPixels);
  cross_back(image, 1);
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

  group.add(name({.format = &rgba8_format()}, "share", "rectangle"), as_rectangle);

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
    add_writer(spec, word, {"gl_upload_blocks_strided", Use::transfer, upload_strided_blocks});
    for (const gl::Reader& reader :
         {gl::Reader{"gl_get_blocks_named", Use::transfer, download<get_by_name>},
          gl::Reader{"gl_get_blocks_strided", Use::transfer, download<get_strided>},
          gl::Reader{"gl_get_blocks_of_box", Use::transfer, download<get_box>},
          gl::Reader{"gl_get_blocks_bounded", Use::transfer, download<get_bounded>}}) {
      group.add(name(spec, reader.name, word), read_in_gl, spec, reader);
    }
  }
}

}  // namespace interop::operation_forms
