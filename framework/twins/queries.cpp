// How GL describes a texture. It may store a twin in wider channels, so sizes are asked of RGBA8.
#include "gl/framebuffer.h"
#include "twins/trial.h"

namespace interop::twins {
namespace {

template <typename Question>
void ask_each(Trial& trial, std::initializer_list<Named> names, const Question& question) {
  for (const auto& [parameter, name] : names) {
    GLint answer = -1;
    question(parameter, &answer);
    trial.answers.emplace_back(name, answer);
  }
}

void ask_texture(Trial& trial, std::initializer_list<Named> names) {
  ask_each(trial, names, [&](GLenum name, GLint* to) {
    trial.has("by_name") ? glGetTextureParameteriv(trial.name(), name, to)
                         : glGetTexParameteriv(trial.texture->target(), name, to);
  });
}

// Also of the level after the last, which has no storage.
void ask_levels(Trial& trial, std::initializer_list<Named> names, unsigned more = 0) {
  for (GLint level = 0; level < static_cast<GLint>(trial.texture->spec().levels + more); ++level) {
    ask_each(trial, names, [&](GLenum name, GLint* to) {
      trial.has("by_name")
          ? glGetTextureLevelParameteriv(trial.name(), level, name, to)
          : glGetTexLevelParameteriv(gl::face_target(*trial.texture, 0), level, name, to);
    });
  }
}

void ask_parameters(Trial& trial) {
  ask_texture(trial,
              {TWIN_NAMED(GL_TEXTURE_IMMUTABLE_FORMAT), TWIN_NAMED(GL_TEXTURE_IMMUTABLE_LEVELS),
               TWIN_NAMED(GL_TEXTURE_BASE_LEVEL), TWIN_NAMED(GL_TEXTURE_MAX_LEVEL),
               TWIN_NAMED(GL_TEXTURE_SWIZZLE_R), TWIN_NAMED(GL_TEXTURE_SWIZZLE_G),
               TWIN_NAMED(GL_TEXTURE_SWIZZLE_B), TWIN_NAMED(GL_TEXTURE_SWIZZLE_A),
               TWIN_NAMED(GL_TEXTURE_WRAP_S), TWIN_NAMED(GL_TEXTURE_COMPARE_MODE)});
}

void ask_view(Trial& trial) {
  ask_texture(trial,
              {TWIN_NAMED(GL_TEXTURE_VIEW_MIN_LEVEL), TWIN_NAMED(GL_TEXTURE_VIEW_NUM_LEVELS),
               TWIN_NAMED(GL_TEXTURE_VIEW_MIN_LAYER), TWIN_NAMED(GL_TEXTURE_VIEW_NUM_LAYERS)});
}

void ask_extents(Trial& trial) {
  ask_levels(
      trial,
      {TWIN_NAMED(GL_TEXTURE_WIDTH), TWIN_NAMED(GL_TEXTURE_HEIGHT), TWIN_NAMED(GL_TEXTURE_DEPTH)},
      trial.texture->spec().samples == 1 ? 1 : 0);
}

void ask_formats(Trial& trial) {
  ask_levels(trial,
             {TWIN_NAMED(GL_TEXTURE_INTERNAL_FORMAT), TWIN_NAMED(GL_TEXTURE_COMPRESSED),
              TWIN_NAMED(GL_TEXTURE_RED_TYPE), TWIN_NAMED(GL_TEXTURE_GREEN_TYPE),
              TWIN_NAMED(GL_TEXTURE_BLUE_TYPE), TWIN_NAMED(GL_TEXTURE_ALPHA_TYPE),
              TWIN_NAMED(GL_TEXTURE_DEPTH_TYPE), TWIN_NAMED(GL_TEXTURE_FIXED_SAMPLE_LOCATIONS)});
}

void ask_sizes(Trial& trial) {
  ask_levels(trial, {TWIN_NAMED(GL_TEXTURE_RED_SIZE), TWIN_NAMED(GL_TEXTURE_GREEN_SIZE),
                     TWIN_NAMED(GL_TEXTURE_BLUE_SIZE), TWIN_NAMED(GL_TEXTURE_ALPHA_SIZE),
                     TWIN_NAMED(GL_TEXTURE_DEPTH_SIZE), TWIN_NAMED(GL_TEXTURE_STENCIL_SIZE),
                     TWIN_NAMED(GL_TEXTURE_SHARED_SIZE), TWIN_NAMED(GL_TEXTURE_SAMPLES)});
}

void ask_attachment(Trial& trial) {
  const ImageSpec& spec = trial.texture->spec();
  const gl::Framebuffer framebuffer(*trial.texture, spec.levels - 1,
                                    spec.level_extent(spec.levels - 1).depth - 1);
  const auto question = [&](GLenum name, GLint* to) {
    trial.has("by_name")
        ? glGetNamedFramebufferAttachmentParameteriv(framebuffer.name(), GL_COLOR_ATTACHMENT0, name,
                                                     to)
        : glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, name, to);
  };
  ask_each(trial,
           {TWIN_NAMED(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE),
            TWIN_NAMED(GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING),
            TWIN_NAMED(GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE),
            TWIN_NAMED(GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE),
            TWIN_NAMED(GL_FRAMEBUFFER_ATTACHMENT_GREEN_SIZE),
            TWIN_NAMED(GL_FRAMEBUFFER_ATTACHMENT_BLUE_SIZE),
            TWIN_NAMED(GL_FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE),
            TWIN_NAMED(GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE),
            TWIN_NAMED(GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE),
            TWIN_NAMED(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL),
            TWIN_NAMED(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER),
            TWIN_NAMED(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE)},
           question);
}

constexpr auto kQueryStates = std::to_array<State>({
    command("extents", "core", ask_extents),
    command("formats", "core", ask_formats),
    command("view_range", "GL4.3|OES_texture_view", ask_view),
    // A twin may have more samples than were asked for.
    command("sizes", "core", ask_sizes,
            [](const ImageSpec& spec) { return is_rgba8(spec) && spec.samples == 1; }),
    command("attachment", "core", ask_attachment,
            [](const ImageSpec& spec) { return is_rgba8(spec) || is_srgb(spec); }),
    {"by_name", "route", nullptr, "GL4.5"},
});

void query_texture(Trial& trial) {
  trial.texture->bind();
  trial.issue(ask_parameters);
}

}  // namespace

constexpr Family kQueries{kQueryStates, query_texture};

}  // namespace interop::twins
