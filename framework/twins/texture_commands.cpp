// Single commands on a whole level of a 2D texture, and mistakes that must leave it as it is.
#include "base/errors.h"
#include "format/own_formats.h"
#include "gl/framebuffer.h"
#include "gl/program.h"
#include "gl/writers.h"
#include "twins/trial.h"

namespace interop::twins {
namespace {

constexpr GLenum kColor = GL_COLOR_ATTACHMENT0;
constexpr std::array<GLfloat, 4> kMagenta{1, 0, 1, 1};
constexpr std::array<GLubyte, 64> kZeros{};

using CreatedFramebuffer = gl::Object<glCreateFramebuffers, glDeleteFramebuffers>;

GLuint attach_by_name(Trial& trial) {
  const gl::Framebuffer usual(*trial.texture, trial.data.part.level);  // skips if GL declines
  const GLuint framebuffer = trial.keep<CreatedFramebuffer>().name();
  glNamedFramebufferTexture(framebuffer, kColor + 1, trial.name(), trial.box().level);
  glNamedFramebufferDrawBuffer(framebuffer, kColor + 1);
  glNamedFramebufferReadBuffer(framebuffer, kColor + 1);
  trial.answers.emplace_back("the framebuffer's status",
                             glCheckNamedFramebufferStatus(framebuffer, GL_FRAMEBUFFER));
  return framebuffer;
}

// What was invalidated is cleared, and the rest must stay.
template <bool Whole>
void invalidate_by_name(Trial& trial) {
  const GLuint framebuffer = attach_by_name(trial);
  const GLenum point = kColor + 1;
  if (Whole) {
    glInvalidateNamedFramebufferData(framebuffer, 1, &point);
  } else {
    glInvalidateNamedFramebufferSubData(framebuffer, 1, &point, 1, 0, 2, 2);
    trial.enable(GL_SCISSOR_TEST);
    glScissor(1, 0, 2, 2);
  }
  glClearNamedFramebufferfv(framebuffer, GL_COLOR, 0, kMagenta.data());
}

// shaders/gl/twin_image.frag, with a fragment for each texel.
void draw_with(Trial& trial, const char* variant, const gl::Texture& target, unsigned level) {
  const gl::Program program(trial.context, {.shader = "twin_image.frag", .defines = variant});
  program.set("level", trial.data.part.level);
  const gl::Framebuffer framebuffer(target, level);
  trial.texture->bind_for_sampling();
  gl::draw_cover();
}

void draw_beside(Trial& trial, const char* variant) {
  const gl::Texture unused(trial.context,
                           {.format = &rgba8_format(), .extent = trial.data.texels.extent()});
  glMemoryBarrier(GL_ALL_BARRIER_BITS);
  draw_with(trial, variant, unused, 0);
  glMemoryBarrier(GL_ALL_BARRIER_BITS);
}

void store_from_draw(Trial& trial) {
  trial.texture->bind_for_sampling();
  glBindImageTexture(0, trial.name(), trial.box().level, GL_FALSE, 0, GL_READ_WRITE, GL_RGBA8);
  draw_beside(trial, "#define STORE");
}

// An image unit may see RGBA8 as one word, unless GL says otherwise (OpenGL 4.6, section 8.26).
void add_atomically(Trial& trial) {
  trial.texture->bind_for_sampling();
  GLint matching = 0;
  glGetTexParameteriv(GL_TEXTURE_2D, GL_IMAGE_FORMAT_COMPATIBILITY_TYPE, &matching);
  require(matching != GL_IMAGE_FORMAT_COMPATIBILITY_BY_CLASS,
          "GL matches the texture's format by class");
  glBindImageTexture(0, trial.name(), trial.box().level, GL_FALSE, 0, GL_READ_WRITE, GL_R32UI);
  draw_beside(trial, "#define ATOMIC");
}

void store_by_list(Trial& trial) {
  const GLuint name = trial.name();
  trial.texture->bind_for_sampling();
  glBindImageTextures(0, 1, &name);
  if (trial.box().level == 0) {  // the only one that this binds
    draw_beside(trial, "#define STORE");
  }
}

// Each fragment reads its own texel (OpenGL 4.6, section 9.3.1).
void draw_from_itself(Trial& trial) {
  for (unsigned round = 0; round < 2; ++round) {
    glTextureBarrier();
    draw_with(trial, "#define FEEDBACK", *trial.texture, trial.data.part.level);
  }
}

void draw_beside_another(Trial& trial) {
  const gl::Texture other(trial.context,
                          {.format = &rgba8_format(), .extent = trial.data.texels.extent()});
  const gl::Program program(trial.context,
                            {.shader = "twin_image.frag", .defines = "#define TWO_TARGETS"});
  const gl::Framebuffer framebuffer(other);
  glFramebufferTexture2D(GL_FRAMEBUFFER, kColor + 1, GL_TEXTURE_2D, trial.name(),
                         trial.box().level);
  require(glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_UNSUPPORTED,
          "GL cannot render to these two textures at once");
  constexpr std::array<GLenum, 2> kBoth{kColor, kColor + 1};
  glDrawBuffers(kBoth.size(), kBoth.data());
  gl::draw_cover();
}

void copy_to_new_texture(Trial& trial) {
  const Extent extent = trial.data.texels.extent();
  const gl::Framebuffer source(*trial.texture, trial.data.part.level);
  gl::Texture copy(trial.context, {.format = &rgba8_format(), .extent = extent}, {}, GL_TEXTURE_2D);
  copy.bind();
  glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, trial.box().width, trial.box().height, 0);
  const gl::Framebuffer reading(copy);
  trial.result = gl::read_color(rgba8_format().layout(), extent);
}

void copy_over_itself(Trial& trial) {
  const gl::Texture other(trial.context, {.format = &rgba8_format(), .extent = {4, 4}});
  const gl::Framebuffer source(other);
  trial.texture->bind();
  glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, 4, 4, 0);
}

void upload_texel(GLint level, GLint x, GLenum format) {
  glTexSubImage2D(GL_TEXTURE_2D, level, x, 0, 1, 1, format, GL_UNSIGNED_BYTE, kZeros.data());
}

GLint levels_of(const Trial& trial) {
  return static_cast<GLint>(trial.texture->spec().levels);
}

void copy_beyond(Trial& trial) {
  const gl::Texture other(trial.context, {.format = &rgba8_format(), .extent = {1, 1}});
  other.bind_for_sampling();
  trial.texture->bind_for_sampling();
  glCopyImageSubData(other.name(), GL_TEXTURE_2D, 0, 0, 0, 0, trial.name(), GL_TEXTURE_2D,
                     trial.box().level, trial.box().width, 0, 0, 1, 1, 1);
}

void view_as(Trial& trial, GLenum format, GLint first_level) {
  glTextureView(trial.keep<gl::TextureName>().name(), GL_TEXTURE_2D, trial.name(), format,
                first_level, 1, 0, 1);
}

constexpr auto kTextureStates = std::to_array<State>({
    command("invalidate_by_name", "GL4.5", invalidate_by_name<true>),
    command("invalidate_part_by_name", "GL4.5", invalidate_by_name<false>),
    command("store_from_draw", "GL4.2", store_from_draw),
    command("store_by_list", "GL4.4", store_by_list),
    command("add_atomically", "GL4.2", add_atomically),
    command("draw_from_itself", "GL4.5", draw_from_itself),
    command("draw_beside_another", "core", draw_beside_another),
    command("copy_to_new_texture", "core", copy_to_new_texture),
    mistake("new_image", "core",
            [](Trial&) {
              glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                           kZeros.data());
            }),
    mistake("new_blocks", "GL4.3|ES3.0",
            [](Trial&) {
              glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB8_ETC2, 4, 4, 0, 8,
                                     kZeros.data());
            }),
    mistake("new_copy", "core", copy_over_itself),
    mistake("new_storage", "core",
            [](Trial&) { glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 4, 4); }),
    mistake("new_storage_by_name", "GL4.5",
            [](Trial& it) { glTextureStorage2D(it.name(), 1, GL_RGBA8, 4, 4); }),
    mistake("upload_beyond", "core",
            [](Trial& it) { upload_texel(it.box().level, it.box().width, GL_RGBA); }),
    mistake("upload_no_level", "core", [](Trial& it) { upload_texel(levels_of(it), 0, GL_RGBA); }),
    mistake("upload_integers", "core", [](Trial&) { upload_texel(0, 0, GL_RGBA_INTEGER); }),
    mistake("copy_beyond", gl::kNeedsCopyImage, copy_beyond),
    mistake("view_too_wide", gl::kNeedsViews, [](Trial& it) { view_as(it, GL_RGBA16F, 0); }),
    mistake("view_no_level", gl::kNeedsViews,
            [](Trial& it) { view_as(it, GL_RGBA8, levels_of(it) + 1); }),
    mistake("other_target", "core", [](Trial& it) { glBindTexture(GL_TEXTURE_3D, it.name()); }),
});

void issue_on_texture(Trial& trial) {
  trial.texture->bind();
  trial.issue([](Trial& it) { gl::upload(*it.texture, it.data); });
}

}  // namespace

constexpr Family kTextureCommands{kTextureStates, issue_on_texture};

}  // namespace interop::twins
