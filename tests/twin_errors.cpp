// The commands for imported storage raise the errors of their ordinary forms.
#include "checks/directions.h"
#include "format/own_formats.h"
#include "harness/registry.h"

namespace interop::twin_errors {
namespace {

// A call of glTexStorage2D with one mistake.
struct Mistake {
  static constexpr std::string_view kParameter = "mistake";
  std::string_view name;
  GLenum target = GL_TEXTURE_2D;
  GLsizei levels = 1;
  GLenum format = GL_RGBA8;
  GLsizei width = 8;
  GLsizei height = 8;
  bool default_texture = false;
};

constexpr std::array<Mistake, 10> kMistakes{{
    {.name = "target_3d", .target = GL_TEXTURE_3D},
    {.name = "unsized_format", .format = GL_RGBA},
    {.name = "unknown_format", .format = GL_NEAREST},
    {.name = "no_levels", .levels = 0},
    {.name = "too_many_levels", .levels = 5},
    {.name = "no_width", .width = 0},
    {.name = "negative_height", .height = -1},
    {.name = "beyond_the_largest", .width = 1 << 20},
    {.name = "oblong_cube", .target = GL_TEXTURE_CUBE_MAP, .height = 4},
    {.name = "default_texture", .default_texture = true},
}};

// The error of the ordinary command, or with a memory object, of the other.
GLenum provoke(Interop& interop, const Mistake& mistake, Route route, GLuint memory) {
  const auto [name, target, levels, format, width, height, default_texture] = mistake;
  const gl::TextureName texture;
  glBindTexture(target, default_texture ? 0 : texture.name());
  const bool dsa = route.entry_points == gl::EntryPoints::dsa;
  const GLuint which = dsa ? texture.name() : target;
  if (memory == 0) {
    (dsa ? glTextureStorage2D : glTexStorage2D)(which, levels, format, width, height);
  } else {
    (dsa ? glTextureStorageMem2DEXT : glTexStorageMem2DEXT)(which, levels, format, width, height,
                                                            memory, 0);
  }
  return interop.gl().take_error();
}

void same_error(Interop& interop, Route route, const Mistake& mistake) {
  interop.require_sharing();
  if (route.entry_points == gl::EntryPoints::dsa) {
    interop.gl().require(gl::kNeedsDirectStateAccess, "direct state access");
  }
  SharedImage image(interop, {.format = &rgba8_format()}, route.options(Stage::bound));
  const GLenum due = provoke(interop, mistake, route, 0);
  require(due != GL_NO_ERROR, "the ordinary command raises no error either");
  const GLenum came = provoke(interop, mistake, route, image.allocation().gl());
  // The memory is not of such a texture, which may be reported instead.
  if (came != due && came != GL_INVALID_VALUE) {
    throw Failure(wrong_error("GL",
                              fmt::format("giving storage with the mistake '{}'", mistake.name),
                              gl::error_name(came), gl::error_name(due)));
  }
  image.import();
  round_trip(image);
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "twin",
       .rules = {{"EXT_external_objects, chapter 8",
                  "TexStorageMem*EXT raises the errors of the TexStorage* that it follows."}}});

  for (const Route route : kRoutes) {
    for (const Mistake& mistake : kMistakes) {
      if (!mistake.default_texture || route.entry_points == gl::EntryPoints::bind) {
        group.add({route.api, route.entry_name(), "error", mistake}, same_error, route, mistake);
      }
    }
  }
}

}  // namespace interop::twin_errors
