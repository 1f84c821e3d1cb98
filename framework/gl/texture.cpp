#include "gl/texture.h"

#include <algorithm>

#include "base/errors.h"

namespace interop::gl {
namespace {

// The arguments of the glTexStorage* families. A 1D array has its layers along y.
struct Dimensions {
  int count;
  GLsizei width, height, depth, levels, samples;
};

Dimensions dimensions_of(const ImageSpec& spec) {
  constexpr std::array kCounts{1, 2, 2, 3, 3, 2, 3};
  const auto size = [](unsigned value) { return static_cast<GLsizei>(value); };
  return {kCounts.at(static_cast<std::size_t>(spec.shape)),
          size(spec.extent.width),
          size(spec.shape == Shape::d1_array ? spec.extent.depth : spec.extent.height),
          size(spec.extent.depth),
          size(spec.levels),
          size(spec.samples)};
}

GLenum to_gl(Tiling tiling) {
  return tiling == Tiling::linear ? GL_LINEAR_TILING_EXT : GL_OPTIMAL_TILING_EXT;
}

void give_own_storage(const ImageSpec& spec) {
  const auto [count, width, height, depth, levels, samples] = dimensions_of(spec);
  const GLenum target = target_of(spec);
  const GLenum format = spec.format->gl.internal_format;
  if (samples > 1 && count == 2) {
    glTexStorage2DMultisample(target, samples, format, width, height, GL_TRUE);
  } else if (samples > 1) {
    glTexStorage3DMultisample(target, samples, format, width, height, depth, GL_TRUE);
  } else if (count == 1) {
    glTexStorage1D(target, levels, format, width);
  } else if (count == 2) {
    glTexStorage2D(target, levels, format, width, height);
  } else {
    glTexStorage3D(target, levels, format, width, height, depth);
  }
}

std::optional<std::vector<GLint>> query_list(Context& context, const ImageSpec& spec,
                                             GLenum count_name, GLenum list_name) {
  const GLenum format = spec.format->gl.internal_format;
  if (!context.meets("GL4.2|ARB_internalformat_query|ES3.0")) {
    return std::nullopt;
  }
  GLint count = 0;
  glGetInternalformativ(target_of(spec), format, count_name, 1, &count);
  if (context.take_error() != GL_NO_ERROR) {
    return std::nullopt;
  }
  std::vector<GLint> values(std::clamp(count, 0, 16));
  if (!values.empty()) {
    glGetInternalformativ(target_of(spec), format, list_name, static_cast<GLsizei>(values.size()),
                          values.data());
    context.check_errors("glGetInternalformativ");
  }
  return values;
}

void require_samples(Context& context, const ImageSpec& spec) {
  context.require(spec.shape == Shape::d2 ? "GL4.3|ES3.1" : "GL4.3|ES3.2", "multisample textures");
  const auto counts = query_list(context, spec, GL_NUM_SAMPLE_COUNTS, GL_SAMPLES);
  require(counts && std::ranges::count(*counts, spec.samples) != 0,
          "{} lacks GL_{} with {} samples", name_of(context.api()), spec.format->gl.name,
          spec.samples);
}

}  // namespace

Texture::Texture(Context& context, const ImageSpec& spec)
    : context_(&context), spec_(spec), target_(target_of(spec)), imported_(false) {
  bind();
  give_own_storage(spec);
  context.check_errors("glTexStorage for an ordinary texture");
}

Texture::Texture(Context& context, const ImageSpec& spec, const Storage& storage,
                 const BeforeStorage& before)
    : context_(&context), spec_(spec), target_(target_of(spec)), imported_(true) {
  const auto tiling = static_cast<GLint>(to_gl(spec.tiling));
  bind();
  if (storage.entry_points == EntryPoints::dsa) {
    context.require(kNeedsDirectStateAccess, "direct state access");
    glBindTexture(target_, 0);  // a driver must not fall back on the binding
    glTextureParameteri(name(), GL_TEXTURE_TILING_EXT, tiling);
  } else {
    glTexParameteri(target_, GL_TEXTURE_TILING_EXT, tiling);
  }
  context.check_errors("setting GL_TEXTURE_TILING_EXT");
  if (before) {
    before(*this);
  }
  give_storage(name(), spec, storage);
  context.check_import(say("giving imported memory at offset {} to GL_{} ({})", storage.offset,
                           spec.format->gl.name, to_string(spec)));
  bind();
  GLint immutable = GL_FALSE;
  glGetTexParameteriv(target_, GL_TEXTURE_IMMUTABLE_FORMAT, &immutable);
  if (immutable != GL_TRUE) {
    throw Refusal(
        "GL", "no storage",
        say("giving imported memory to GL_{} ({}) raised no error, but the texture has no storage",
            spec.format->gl.name, to_string(spec)));
  }
}

Texture::Texture(Context& context, const ImageSpec& spec, TextureName name, GLenum target,
                 bool imported)
    : context_(&context),
      spec_(spec),
      name_(std::move(name)),
      target_(target),
      imported_(imported) {}

Texture::Texture(Context& context, const ImageSpec& spec, RenderbufferName name)
    : context_(&context),
      spec_(spec),
      name_(0),
      renderbuffer_(std::move(name)),
      target_(GL_RENDERBUFFER),
      imported_(false) {}

GLenum Texture::internal_format() const {
  GLint format = 0;
  bind();
  if (is_renderbuffer()) {
    glGetRenderbufferParameteriv(target_, GL_RENDERBUFFER_INTERNAL_FORMAT, &format);
  } else {
    context_->require("GL3.0|ES3.1", "asking for a texture's internal format");
    glGetTexLevelParameteriv(target_, 0, GL_TEXTURE_INTERNAL_FORMAT, &format);
  }
  return format;
}

void Texture::bind_for_sampling(GLenum filter) const {
  bind();
  if (spec_.samples == 1 && !is_renderbuffer()) {
    const GLenum with_levels =
        filter == GL_NEAREST ? GL_NEAREST_MIPMAP_NEAREST : GL_LINEAR_MIPMAP_NEAREST;
    glTexParameteri(target_, GL_TEXTURE_MIN_FILTER,
                    static_cast<GLint>(spec_.levels > 1 ? with_levels : filter));
    glTexParameteri(target_, GL_TEXTURE_MAG_FILTER, static_cast<GLint>(filter));
  }
}

GLenum target_of(const ImageSpec& spec) {
  if (spec.samples > 1) {
    return spec.shape == Shape::d2 ? GL_TEXTURE_2D_MULTISAMPLE : GL_TEXTURE_2D_MULTISAMPLE_ARRAY;
  }
  constexpr std::array<GLenum, 7> kTargets{GL_TEXTURE_1D,
                                           GL_TEXTURE_1D_ARRAY,
                                           GL_TEXTURE_2D,
                                           GL_TEXTURE_2D_ARRAY,
                                           GL_TEXTURE_3D,
                                           GL_TEXTURE_CUBE_MAP,
                                           GL_TEXTURE_CUBE_MAP_ARRAY};
  return kTargets.at(static_cast<std::size_t>(spec.shape));
}

void give_storage(GLuint texture, const ImageSpec& spec, const Storage& storage) {
  const auto [count, width, height, depth, levels, samples] = dimensions_of(spec);
  const auto [memory, offset, entry_points] = storage;
  const GLenum format = spec.format->gl.internal_format;
  // The two families differ only in their first argument.
  const bool dsa = entry_points == EntryPoints::dsa;
  const GLuint which = dsa ? texture : target_of(spec);
  if (samples > 1 && count == 2) {
    (dsa ? glTextureStorageMem2DMultisampleEXT : glTexStorageMem2DMultisampleEXT)(
        which, samples, format, width, height, GL_TRUE, memory, offset);
  } else if (samples > 1) {
    (dsa ? glTextureStorageMem3DMultisampleEXT : glTexStorageMem3DMultisampleEXT)(
        which, samples, format, width, height, depth, GL_TRUE, memory, offset);
  } else if (count == 1) {
    (dsa ? glTextureStorageMem1DEXT : glTexStorageMem1DEXT)(which, levels, format, width, memory,
                                                            offset);
  } else if (count == 2) {
    (dsa ? glTextureStorageMem2DEXT : glTexStorageMem2DEXT)(which, levels, format, width, height,
                                                            memory, offset);
  } else {
    (dsa ? glTextureStorageMem3DEXT : glTexStorageMem3DEXT)(which, levels, format, width, height,
                                                            depth, memory, offset);
  }
}

Texture make_view(const Texture& texture, const Format& format, unsigned level,
                  unsigned first_layer, unsigned layers) {
  texture.context().require(kNeedsViews, "texture views");
  ImageSpec spec = texture.spec();
  spec.format = &format;
  spec.extent = spec.level_extent(level);
  spec.extent.depth = layers;
  spec.levels = 1;
  TextureName name;
  glTextureView(name.name(), texture.target(), texture.name(), format.gl.internal_format, level, 1,
                first_layer, layers);
  texture.context().check_errors("glTextureView");
  return {texture.context(), spec, std::move(name), texture.target(), texture.imported()};
}

std::optional<std::vector<GLint>> query_tilings(Context& context, const ImageSpec& spec) {
  return query_list(context, spec, GL_NUM_TILING_TYPES_EXT, GL_TILING_TYPES_EXT);
}

void require_texture(Context& context, const ImageSpec& spec) {
  context.require(spec.format->support(context.api()).texture, "GL_" + spec.format->gl.name);
  if (spec.shape == Shape::cube_array) {
    context.require("GL4.0|ES3.2", "cube map arrays");
    // Their extensions do not add these formats to ES 3.2's table 8.17 for cube map arrays.
    const std::string& name = spec.format->name;
    require(context.desktop() || !name.starts_with("BC") || name >= "BC6",
            "GLES does not define cube map arrays of S3TC or RGTC blocks");
  }
  if (spec.samples > 1) {
    require_samples(context, spec);
  }
  const unsigned largest =
      get_integer(spec.shape == Shape::d3 ? GL_MAX_3D_TEXTURE_SIZE : GL_MAX_TEXTURE_SIZE);
  require(std::max(spec.extent.width, spec.extent.height) <= largest,
          "{} lacks textures larger than {}", name_of(context.api()), largest);
}

bool require_tiling(Context& context, const ImageSpec& spec) {
  const auto tilings = query_tilings(context, spec);
  if (tilings && std::ranges::count(*tilings, to_gl(spec.tiling)) == 0) {
    throw Skip(say("{} does not list {} tiling for GL_{}", name_of(context.api()),
                   name_of(spec.tiling), spec.format->gl.name),
               fmt::format("{} tiling", name_of(spec.tiling)));
  }
  return tilings.has_value();
}

void require_channel_sizes(Context& context, const Format& format) {
  if (!context.meets("GL3.0|ES3.1")) {
    return;
  }
  constexpr std::array<GLenum, 4> kSizes{GL_TEXTURE_RED_SIZE, GL_TEXTURE_GREEN_SIZE,
                                         GL_TEXTURE_BLUE_SIZE, GL_TEXTURE_ALPHA_SIZE};
  const Texture ordinary(context, {.format = &format, .extent = {}});
  for (const Channel& channel : format.layout().channels) {
    GLint bits = 0;
    glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, kSizes.at(channel.component), &bits);
    require(bits <= static_cast<GLint>(channel.bits),
            "{} has no format for {}: it stores a {}-bit channel of GL_{} in {} bits",
            name_of(context.api()), format.name, channel.bits, format.gl.name, bits);
  }
}

void require_use(const Context& context, const Format& format, Use use) {
  if (const Requirement* requirement = requirement_for(format.support(context.api()), use)) {
    context.require(*requirement, fmt::format("{} with GL_{}", name_of(use), format.gl.name));
  }
}

}  // namespace interop::gl
