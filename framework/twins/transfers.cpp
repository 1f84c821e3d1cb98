// Pixel transfers of an RGBA8 texture: the command, the client's format and the pixel-store state.
#include "format/own_formats.h"
#include "gl/framebuffer.h"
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
  return {4 * (box.width + kMargin), box.height + kMargin};
}

GLsizei client_bytes(const Trial& trial) {
  return static_cast<GLsizei>(client_extent(trial).count() * 4);
}

void read_bounded(Trial& trial) {
  const gl::Framebuffer source(*trial.texture, trial.data.part.level);
  glReadnPixels(0, 0, trial.box().width, trial.box().height, trial.elements.format,
                trial.elements.type, client_bytes(trial), trial.memory);
}

void read_plainly(Trial& trial) {
  const gl::Framebuffer source(*trial.texture, trial.data.part.level);
  glReadPixels(0, 0, trial.box().width, trial.box().height, trial.elements.format,
               trial.elements.type, trial.memory);
}

void get_inside(Trial& trial) {
  const auto [level, x, y, z, width, height, depth] = trial.box();
  glGetTextureSubImage(trial.name(), level, width / 3, height / 2, 0, width - width / 3,
                       height - height / 2, 1, trial.elements.format, trial.elements.type,
                       client_bytes(trial), trial.memory);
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
    {"through_buffer", "memory"},
    command("read_bounded", "GL4.5|ES3.2", read_bounded),
    command("get_level", "GL1.0",
            [](Trial& it) {
              glGetTexImage(GL_TEXTURE_2D, it.box().level, it.elements.format, it.elements.type,
                            it.memory);
            }),
    command("get_bounded", "ARB_robustness",
            [](Trial& it) {
              glGetnTexImageARB(GL_TEXTURE_2D, it.box().level, it.elements.format, it.elements.type,
                             client_bytes(it), it.memory);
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
  trial.issue(read_plainly);
  if (buffer) {
    buffer->read({memory.data(), memory.bytes().size()});
  }
  trial.came_to_nothing = memory == blank;
  trial.result = std::move(memory);
}

void upload_bound(Trial& trial) {
  const auto [level, x, y, z, width, height, depth] = trial.box();
  glTexSubImage2D(GL_TEXTURE_2D, level, x, y, width, height, trial.elements.format,
                  trial.elements.type, trial.memory);
}

void upload_by_name(Trial& trial) {
  const auto [level, x, y, z, width, height, depth] = trial.box();
  glTextureSubImage2D(trial.name(), level, x, y, width, height, trial.elements.format,
                      trial.elements.type, trial.memory);
}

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
    {"through_buffer", "memory"},
    command("by_name", "GL4.5", upload_by_name),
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
  trial.issue(upload_bound);
}

}  // namespace

constexpr Family kDownloads{kDownloadStates, download_under_states};
constexpr Family kUploads{kUploadStates, upload_under_states};

}  // namespace interop::twins
