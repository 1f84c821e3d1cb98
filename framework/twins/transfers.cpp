// Transfers of all layers of a box: the command, the client's format and the pixel-store state.
#include "format/own_formats.h"
#include "gl/framebuffer.h"
#include "gl/readers.h"
#include "gl/writers.h"
#include "twins/trial.h"

namespace interop::twins {
namespace {

// Rows and texels that the states below skip, with room to spare.
constexpr unsigned kMargin = 8;

template <GLenum Name, GLint Value, GLint Usual = 0>
void store(Trial& trial) {
  glPixelStorei(Name, Value);
  trial.undo([] { glPixelStorei(Name, Usual); });
}

template <GLenum Name>
void longer_rows(Trial& trial) {
  glPixelStorei(Name, trial.box().width + 3);
  trial.undo([] { glPixelStorei(Name, 0); });
}

template <GLenum Pixels, GLenum Rows>
void skip_corner(Trial& trial) {
  store<Pixels, 2>(trial);
  store<Rows, 3>(trial);
}

template <GLenum Name>
void taller_images(Trial& trial) {
  glPixelStorei(Name, trial.box().height + 4);
  trial.undo([] { glPixelStorei(Name, 0); });
}

bool has_layers(const ImageSpec& spec) {
  return spec.extent.depth > 1;
}

template <GLenum Format, GLenum Type>
void as(Trial& trial) {
  trial.elements = {Format, Type};
}

template <GLenum Swap>
void as_swapped(Trial& trial) {
  as<GL_RGBA, GL_UNSIGNED_INT_8_8_8_8>(trial);
  store<Swap, GL_TRUE>(trial);
}

// Room for four floats a texel.
Extent client_extent(const Trial& trial) {
  const Extent box = trial.data.texels.extent();
  return {4 * (box.width + kMargin), box.height + kMargin, box.depth + 1};
}

GLsizei client_bytes(const Trial& trial) {
  return static_cast<GLsizei>(client_extent(trial).count() * 4);
}

void read_bounded(Trial& trial) {
  const gl::Framebuffer source(*trial.texture, trial.data.part.level, trial.box().depth - 1);
  glReadnPixels(0, 0, trial.box().width, trial.box().height, trial.elements.format,
                trial.elements.type, client_bytes(trial), trial.memory);
}

void read_plainly(Trial& trial) {
  const gl::Framebuffer source(*trial.texture, trial.data.part.level, trial.box().depth - 1);
  glReadPixels(0, 0, trial.box().width, trial.box().height, trial.elements.format,
               trial.elements.type, trial.memory);
}

void get_level(Trial& trial) {
  glGetTexImage(trial.texture->target(), trial.box().level, trial.elements.format,
                trial.elements.type, trial.memory);
}

void get_inside(Trial& trial) {
  const auto [level, x, y, z, width, height, depth] = trial.box();
  glGetTextureSubImage(trial.name(), level, width / 3, height / 2, depth / 2, width - width / 3,
                       height - height / 2, depth - depth / 2, trial.elements.format,
                       trial.elements.type, client_bytes(trial), trial.memory);
}

constexpr auto kDownloadStates = std::to_array<State>({
    {"as_bgra", "type", as<GL_BGRA, GL_UNSIGNED_BYTE>, "GL1.2"},
    {"as_rgb", "type", as<GL_RGB, GL_UNSIGNED_BYTE>, "GL1.0"},
    {"as_green", "type", as<GL_GREEN, GL_UNSIGNED_BYTE>, "GL1.0"},
    {"as_float", "type", as<GL_RGBA, GL_FLOAT>, "GL1.0"},
    {"as_swapped", "type", as_swapped<GL_PACK_SWAP_BYTES>, "GL1.2"},
    {"longer_rows", "rows", longer_rows<GL_PACK_ROW_LENGTH>},
    {"aligned_rows", "alignment", store<GL_PACK_ALIGNMENT, 8, 1>},
    {"skip_rows", "skips", store<GL_PACK_SKIP_ROWS, 3>},
    {"skip_corner", "rows",
     [](Trial& trial) {
       longer_rows<GL_PACK_ROW_LENGTH>(trial);
       skip_corner<GL_PACK_SKIP_PIXELS, GL_PACK_SKIP_ROWS>(trial);
     }},
    {"taller_images", "images", taller_images<GL_PACK_IMAGE_HEIGHT>, "GL1.2", has_layers},
    {"skip_image", "first", store<GL_PACK_SKIP_IMAGES, 1>, "GL1.2", has_layers},
    {"through_buffer", "memory"},
    command("read_bounded", "GL4.5|ES3.2", read_bounded),
    command("get_level", "GL1.0", get_level),
    command("get_bounded", "ARB_robustness",
            [](Trial& it) {
              glGetnTexImageARB(it.texture->target(), it.box().level, it.elements.format,
                                it.elements.type, client_bytes(it), it.memory);
            }),
    command("get_inside", "GL4.5", get_inside),
});

void download_under_states(Trial& trial) {
  const bool floats = trial.has("as_float");
  Texels memory(floats ? uniform_layout(1, 32, Numeric::sfloat) : raw_format(4).layout(),
                client_extent(trial), {90});
  trial.slack = floats ? 1.0 / 65536 : 0;
  const Texels blank = memory;
  trial.memory = memory.data();
  std::optional<gl::Buffer> buffer;
  if (trial.has("through_buffer")) {
    trial.bind_buffer(GL_PIXEL_PACK_BUFFER,
                      buffer.emplace(trial.context, memory.bytes().size(), memory.data()).name());
    trial.memory = nullptr;
  }
  trial.texture->bind();
  trial.apply_states();
  trial.issue(trial.has("taller_images") || trial.has("skip_image") ? get_level : read_plainly);
  if (buffer) {
    glFinish();  // the order of accesses to an ordinary buffer is not the question
    buffer->read({memory.data(), memory.bytes().size()});
  }
  trial.came_to_nothing = memory == blank;
  trial.result = std::move(memory);
}

void upload_box(const Trial& trial) {
  const auto [level, x, y, z, width, height, depth] = trial.box();
  const auto [format, type, stride] = trial.elements;
  const bool named = trial.has("by_name");
  const GLuint which = named ? trial.name() : trial.texture->target();
  if (is_2d(trial.texture->spec())) {
    (named ? glTextureSubImage2D : glTexSubImage2D)(which, level, x, y, width, height, format, type,
                                                    trial.memory);
  } else {
    (named ? glTextureSubImage3D : glTexSubImage3D)(which, level, x, y, z, width, height, depth,
                                                    format, type, trial.memory);
  }
}

// All layers at once, out of an ordinary texture or into one.
void copy_layers(const gl::Texture& to, const gl::Texture& from, const gl::Box& box) {
  const auto [level, x, y, z, width, height, depth] = box;
  to.bind_for_sampling();
  from.bind_for_sampling();
  glCopyImageSubData(from.name(), from.target(), level, x, y, z, to.name(), to.target(), level, x,
                     y, z, width, height, depth);
}

void copy_in(Trial& trial) {
  gl::Texture other(trial.context, trial.texture->spec());
  gl::upload(other, trial.data);
  copy_layers(*trial.texture, other, trial.box());
}

void copy_out(Trial& trial) {
  gl::Texture other(trial.context, trial.texture->spec());
  gl::upload(other, trial.data);
  copy_layers(other, *trial.texture, trial.box());
  trial.result = gl::read_pixels(other, trial.data.part)
                     .cropped(trial.data.offset, trial.data.texels.extent());
}

constexpr auto kCopyStates = std::to_array<State>({command("outward", "core", copy_out)});

constexpr auto kUploadStates = std::to_array<State>({
    {"as_bgra", "type", as<GL_BGRA, GL_UNSIGNED_BYTE>, "GL1.2"},
    {"as_rgb", "type", as<GL_RGB, GL_UNSIGNED_BYTE>, "GL1.0"},
    {"as_red", "type", as<GL_RED, GL_UNSIGNED_BYTE>, "GL1.0"},
    {"as_packed", "type", as<GL_BGRA, GL_UNSIGNED_INT_8_8_8_8>, "GL1.2"},
    {"as_swapped", "type", as_swapped<GL_UNPACK_SWAP_BYTES>, "GL1.2"},
    {"longer_rows", "rows", longer_rows<GL_UNPACK_ROW_LENGTH>},
    {"aligned_rows", "alignment", store<GL_UNPACK_ALIGNMENT, 8, 1>},
    {"skip_rows", "skips", store<GL_UNPACK_SKIP_ROWS, 3>},
    {"skip_corner", "rows",
     [](Trial& trial) {
       longer_rows<GL_UNPACK_ROW_LENGTH>(trial);
       skip_corner<GL_UNPACK_SKIP_PIXELS, GL_UNPACK_SKIP_ROWS>(trial);
     }},
    {"taller_images", "images", taller_images<GL_UNPACK_IMAGE_HEIGHT>, "core", has_layers},
    {"skip_image", "first", store<GL_UNPACK_SKIP_IMAGES, 1>, "core", has_layers},
    {"through_buffer", "memory"},
    {"by_name", "route", nullptr, "GL4.5"},
});

void upload_under_states(Trial& trial) {
  const std::vector<std::byte>& noise = trial.data.texels.bytes();
  std::vector<std::byte> memory(client_bytes(trial));
  for (std::size_t i = 0; i < memory.size(); ++i) {
    memory[i] = noise[i % noise.size()] ^ static_cast<std::byte>(i / noise.size());
  }
  trial.memory = memory.data();
  if (trial.has("through_buffer")) {
    trial.bind_buffer(GL_PIXEL_UNPACK_BUFFER,
                      trial.keep<gl::Buffer>(trial.context, memory.size(), memory.data()).name());
    trial.memory = nullptr;
  }
  trial.texture->bind();
  trial.apply_states();
  upload_box(trial);
}

}  // namespace

constexpr Family kDownloads{kDownloadStates, download_under_states};
constexpr Family kCopies{kCopyStates, [](Trial& trial) { trial.issue(copy_in); }};
constexpr Family kUploads{kUploadStates, upload_under_states};

}  // namespace interop::twins
