// The commands for imported storage raise the errors of their ordinary forms.
#include "checks/directions.h"
#include "format/own_formats.h"
#include "harness/registry.h"

namespace interop::twin_errors {
namespace {

// The arguments of a command that gives storage.
struct Request {
  GLenum target;
  GLuint texture_or_buffer = 0;
  GLsizei levels_or_samples = 1;
  GLenum format = GL_RGBA8;
  GLsizei width = 8;
  GLsizei height = 8;
};

// Calls the ordinary form, or with a memory object, the other.
using Give = void (*)(const Request&, GLuint which, bool named, GLuint memory);

#define FORMS(family, ...)                                                                   \
  [](const Request& it, GLuint which, bool named, GLuint memory) {                           \
    memory == 0 ? (named ? glTextureStorage##family : glTexStorage##family)(                 \
                      which, it.levels_or_samples, it.format, __VA_ARGS__)                   \
                : (named ? glTextureStorageMem##family##EXT : glTexStorageMem##family##EXT)( \
                      which, it.levels_or_samples, it.format, __VA_ARGS__, memory, 0);       \
  }

void give_to_buffer(const Request& it, GLuint which, bool named, GLuint memory) {
  memory == 0
      ? (named ? glNamedBufferStorage : glBufferStorage)(which, it.width, nullptr, 0)
      : (named ? glNamedBufferStorageMemEXT : glBufferStorageMemEXT)(which, it.width, memory, 0);
}

// As bits, for the mistakes that apply.
enum Kind : unsigned { kLine = 1, kFlat = 2, kSolid = 4, kSamples = 8, kBuffer = 16 };
constexpr unsigned kLevels = kLine | kFlat | kSolid;
constexpr unsigned kTextures = kLevels | kSamples;

struct Target {
  static constexpr std::string_view kParameter = "target";
  std::string_view name;
  Kind kind;
  Give give;
  Shape shape = Shape::d2;
  Extent extent{8, 8};
};

const std::array<Target, 6> kTargets{{
    {"texture_1d", kLine, FORMS(1D, it.width), Shape::d1, {8}},
    {"texture_2d", kFlat, FORMS(2D, it.width, it.height)},
    {"texture_3d", kSolid, FORMS(3D, it.width, it.height, 2), Shape::d3, {8, 8, 2}},
    {"texture_2d_ms", kSamples, FORMS(2DMultisample, it.width, it.height, GL_TRUE)},
    {"texture_3d_ms",
     kSamples,
     FORMS(3DMultisample, it.width, it.height, 2, GL_TRUE),
     Shape::d2_array,
     {8, 8, 2}},
    {"buffer", kBuffer, give_to_buffer},
}};

#undef FORMS

constexpr GLuint kUnusedName = 654321;

struct Mistake {
  static constexpr std::string_view kParameter = "mistake";
  std::string_view name;
  unsigned kinds;
  void (*make)(Request&);
  std::optional<gl::EntryPoints> only{};
};

constexpr auto kMistakes = std::to_array<Mistake>({
    {"other_target", kTextures,
     [](Request& it) { it.target = it.target == GL_TEXTURE_2D ? GL_TEXTURE_3D : GL_TEXTURE_2D; }},
    {"unknown_target", kTextures | kBuffer, [](Request& it) { it.target = GL_NEAREST; },
     gl::EntryPoints::bind},
    {"object_zero", kTextures | kBuffer, [](Request& it) { it.texture_or_buffer = 0; },
     gl::EntryPoints::bind},
    {"no_such_object", kTextures | kBuffer, [](Request& it) { it.texture_or_buffer = kUnusedName; },
     gl::EntryPoints::dsa},
    {"unsized_format", kTextures, [](Request& it) { it.format = GL_RGBA; }},
    {"unknown_format", kTextures, [](Request& it) { it.format = GL_NEAREST; }},
    {"unsuitable_format", kSolid | kSamples,
     [](Request& it) { it.format = GL_COMPRESSED_RGB8_ETC2; }},
    {"no_levels", kLevels, [](Request& it) { it.levels_or_samples = 0; }},
    {"too_many_levels", kLevels, [](Request& it) { it.levels_or_samples = 5; }},
    {"no_samples", kSamples, [](Request& it) { it.levels_or_samples = 0; }},
    {"too_many_samples", kSamples, [](Request& it) { it.levels_or_samples = 1024; }},
    {"no_width", kTextures | kBuffer, [](Request& it) { it.width = 0; }},
    {"negative_width", kTextures | kBuffer, [](Request& it) { it.width = -1; }},
    {"beyond_the_largest", kTextures, [](Request& it) { it.width = 1 << 20; }},
    {"oblong_cube", kFlat,
     [](Request& it) {
       it = {.target = GL_TEXTURE_CUBE_MAP, .texture_or_buffer = it.texture_or_buffer, .height = 4};
     }},
});

ImageSpec spec_of(const Target& target) {
  return {.format = &rgba8_format(),
          .shape = target.shape,
          .extent = target.extent,
          .samples = target.kind == kSamples ? 4U : 1U};
}

GLenum provoke(Interop& interop, const Target& target, const Mistake& mistake, Route route,
               GLuint memory) {
  const gl::TextureName texture;
  const gl::BufferName buffer;
  const ImageSpec spec = spec_of(target);
  Request request = target.kind == kBuffer ? Request{GL_ARRAY_BUFFER, buffer.name()}
                                           : Request{gl::target_of(spec), texture.name(),
                                                     static_cast<GLsizei>(spec.samples)};
  const GLenum right_target = request.target;
  mistake.make(request);
  const bool exists = request.texture_or_buffer != 0 && request.texture_or_buffer != kUnusedName;
  const GLenum bound = request.target == GL_NEAREST ? right_target : request.target;
  (target.kind == kBuffer ? glBindBuffer : glBindTexture)(bound,
                                                          exists ? request.texture_or_buffer : 0);
  const bool named = route.entry_points == gl::EntryPoints::dsa;
  target.give(request, named ? request.texture_or_buffer : request.target, named, memory);
  const GLenum error = interop.gl().take_error();
  if (memory != 0 && error != GL_NO_ERROR && error != GL_OUT_OF_MEMORY && exists) {
    GLint has_storage = 0;
    target.kind == kBuffer ? glGetBufferParameteriv(bound, GL_BUFFER_SIZE, &has_storage)
                           : glGetTexParameteriv(bound, GL_TEXTURE_IMMUTABLE_FORMAT, &has_storage);
    check(has_storage == 0, "the refused call gave the object storage");
  }
  return error;
}

template <typename Object>
void expect_same_error(Object& object, const Target& target, const Mistake& mistake, Route route) {
  Interop& interop = object.interop();
  const GLenum due = provoke(interop, target, mistake, route, 0);
  require(due != GL_NO_ERROR, "the ordinary command raises no error either");
  const GLenum came = provoke(interop, target, mistake, route, object.allocation().gl());
  // Unless only the name or the binding is wrong, the memory is not of such an object, which may be
  // reported instead.
  if (came != due && (came != GL_INVALID_VALUE || mistake.only)) {
    throw Failure(wrong_error(
        "GL",
        fmt::format("giving imported storage, unlike ordinary storage, with the mistake '{}'",
                    mistake.name),
        gl::error_name(came), gl::error_name(due)));
  }
  object.import();
  round_trip(object);
}

void same_error(Interop& interop, Route route, const Target& target, const Mistake& mistake) {
  interop.require_sharing();
  if (route.entry_points == gl::EntryPoints::dsa) {
    interop.gl().require(gl::kNeedsDirectStateAccess, "direct state access");
  }
  // The right call comes first: where that is refused, an error says nothing of the mistake.
  if (target.kind == kBuffer) {
    interop.gl().require("GL4.4|EXT_buffer_storage", "glBufferStorage");
    SharedBuffer right(interop, 4096, route.options(Stage::created));
    right.bind_with_room();
    right.import();
    SharedBuffer buffer(interop, 4096, route.options(Stage::created));
    buffer.bind_with_room();
    expect_same_error(buffer, target, mistake, route);
  } else {
    SharedImage right(interop, spec_of(target), route.options(Stage::bound));
    right.import();
    SharedImage image(interop, spec_of(target), route.options(Stage::bound));
    expect_same_error(image, target, mistake, route);
  }
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group =
      registry.group({.name = "twin",
                      .rules = {{"EXT_external_objects, chapter 8 and section 6.2 of OpenGL",
                                 "TexStorageMem*EXT and BufferStorageMemEXT raise the errors of "
                                 "their ordinary forms."}}});

  for (const Route route : kRoutes) {
    for (const Target& target : kTargets) {
      for (const Mistake& mistake : kMistakes) {
        if ((mistake.kinds & target.kind) != 0 && (route.api == Api::gl || target.kind != kLine) &&
            mistake.only.value_or(route.entry_points) == route.entry_points) {
          group.add({route.api, route.entry_name(), target, mistake}, same_error, route, target,
                    mistake);
        }
      }
    }
  }
}

}  // namespace interop::twin_errors
