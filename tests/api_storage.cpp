// The errors of the commands that give storage, each followed by a valid use of the same command.
#include "checks/directions.h"
#include "checks/gl_errors.h"
#include "format/own_formats.h"
#include "harness/registry.h"

namespace interop::api_storage {
namespace {

constexpr std::size_t kBufferSize = 4096;

// Core GLES has none, and EXT_external_objects (issue 7) only hopes for them there.
constexpr std::string_view kNeedsImmutableBuffers = "GL3.3|EXT_buffer_storage";

enum class Mistake {
  memory_zero,
  no_memory,
  too_large,
  offset_past_end,
  offset_overflows,
  odd_offset,
  twice
};

struct Error {
  std::string_view name;
  Mistake mistake;
  GLenum due;
};

constexpr std::array<Error, 7> kErrors{
    {{"memory_zero", Mistake::memory_zero, GL_INVALID_VALUE},
     {"no_memory", Mistake::no_memory, GL_INVALID_OPERATION},
     {"too_large", Mistake::too_large, GL_INVALID_VALUE},
     {"offset_past_end", Mistake::offset_past_end, GL_INVALID_VALUE},
     {"offset_overflows", Mistake::offset_overflows, GL_INVALID_VALUE},
     {"odd_offset", Mistake::odd_offset, GL_INVALID_VALUE},
     {"twice", Mistake::twice, GL_INVALID_OPERATION}}};

// Calls `give(storage, too_large)` with the mistake in it, and checks the error.
template <typename Give>
void provoke(Interop& interop, Allocation& allocation, Route route, const Error& error, Give give) {
  if (route.entry_points == gl::EntryPoints::dsa) {
    interop.gl().require(gl::kNeedsDirectStateAccess, "direct state access");
  }
  const gl::MemoryName empty;
  gl::Storage storage{allocation.gl(), 0, route.entry_points};
  switch (error.mistake) {
    case Mistake::memory_zero:
      storage.memory = 0;
      break;
    case Mistake::no_memory:
      storage.memory = empty.name();
      break;
    case Mistake::offset_past_end:
      storage.offset = (allocation.vulkan()->size() | 0xFFFF) + 1;
      break;
    case Mistake::offset_overflows:
      storage.offset = ~std::uint64_t{0xFF};
      break;
    case Mistake::odd_offset:
      storage.offset = 1;
      break;
    case Mistake::twice:
      give(storage, false);
      expect_error(interop, GL_NO_ERROR, "giving storage the first time");
      break;
    case Mistake::too_large:
      break;
  }
  give(storage, error.mistake == Mistake::too_large);
  if (error.mistake != Mistake::odd_offset) {
    expect_error(interop, error.due,
                 fmt::format("giving storage with the mistake '{}'", error.name));
    return;
  }
  // A driver need not restrict offsets, but if it does, this is the error.
  if (const GLenum raised = interop.gl().take_error();
      raised != GL_NO_ERROR && raised != error.due) {
    interop.warn("an offset of 1 raised {}", gl::error_name(raised));
  }
}

void texture_error(Interop& interop, const ImageSpec& spec, Route route, const Error& error) {
  SharedImage image(interop, spec, route.options(Stage::bound));
  // Larger than the allocation by any layout, and within GLES 3.0's limits.
  ImageSpec larger = spec;
  larger.extent.width = spec.shape == Shape::d1 ? 16384 : 256;
  larger.extent.height = spec.shape == Shape::d1 ? 1 : 256;
  require(error.mistake != Mistake::too_large ||
              larger.stored_extent({}).count() * 4 > image.allocation().vulkan()->size(),
          "Vulkan's smallest allocation holds the largest texture of this case");
  {
    const gl::TextureName texture;
    glBindTexture(gl::target_of(spec), texture.name());
    provoke(interop, image.allocation(), route, error,
            [&](const gl::Storage& storage, bool too_large) {
              gl::give_storage(texture.name(), too_large ? larger : spec, storage);
            });
  }
  image.import();
  round_trip(image);
}

void buffer_error(Interop& interop, Route route, const Error& error) {
  if (error.mistake == Mistake::twice) {
    interop.gl().require(kNeedsImmutableBuffers, "immutable buffers");
  }
  SharedBuffer buffer(interop, kBufferSize, route.options(Stage::created));
  buffer.bind_with_room();
  {
    const gl::BufferName name;
    provoke(interop, buffer.allocation(), route, error,
            [&](const gl::Storage& storage, bool too_large) {
              gl::give_storage(name,
                               too_large ? buffer.allocation().vulkan()->size() + 1 : kBufferSize,
                               storage);
            });
  }
  buffer.import();
  round_trip(buffer);
}

void texture_state(Interop& interop, Route route) {
  const ImageSpec spec{.format = &rgba8_format(), .levels = 3};
  SharedImage image(interop, spec, route.options());
  image.gl().bind();
  if (interop.gl().meets("GL4.3|ARB_texture_view|ES3.0")) {
    GLint levels = 0;
    glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_IMMUTABLE_LEVELS, &levels);
    check(levels == 3, "GL_TEXTURE_IMMUTABLE_LEVELS is {}, not 3", levels);
  }
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
  expect_error(interop, GL_INVALID_OPERATION, "glTexImage2D on an imported texture");
  round_trip(image);
}

void buffer_state(Interop& interop, Route route) {
  SharedBuffer buffer(interop, kBufferSize, route.options(Stage::created));
  buffer.bind_with_room();
  buffer.import();
  const gl::Bound bound(GL_ARRAY_BUFFER, buffer.gl());
  GLint size = 0;
  glGetBufferParameteriv(GL_ARRAY_BUFFER, GL_BUFFER_SIZE, &size);
  check(size == kBufferSize, "GL_BUFFER_SIZE is {}, not {}", size, kBufferSize);
  if (interop.gl().meets(kNeedsImmutableBuffers)) {
    glBufferData(GL_ARRAY_BUFFER, 16, nullptr, GL_STATIC_DRAW);
    expect_error(interop, GL_INVALID_OPERATION, "glBufferData on an imported buffer");
  }
  if (route.entry_points == gl::EntryPoints::bind) {
    glBufferStorageMemEXT(GL_TEXTURE_2D, kBufferSize, buffer.allocation().gl(), 0);
    expect_error(interop, GL_INVALID_ENUM, "glBufferStorageMemEXT with a texture target");
  }
  round_trip(buffer);
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "api",
       .rules = {{"EXT_external_objects, chapter 8 and section 6.2 of OpenGL",
                  "Storage from memory object 0, from one that is too small, or at an invalid "
                  "offset raises INVALID_VALUE."},
                 {"EXT_external_objects, chapter 8 and section 6.2 of OpenGL",
                  "Storage from a memory object without memory raises INVALID_OPERATION."},
                 {"EXT_external_objects, chapter 8 and section 6.2 of OpenGL",
                  "The storage is immutable, as from TexStorage* and BufferStorage."}}});

  const Format* format = &rgba8_format();
  const std::array<std::pair<std::string_view, ImageSpec>, 5> families{{
      {"texture_1d", {.format = format, .shape = Shape::d1, .extent = {16}}},
      {"texture_2d", {.format = format, .extent = {16, 16}}},
      {"texture_3d", {.format = format, .shape = Shape::d3, .extent = {16, 16, 2}}},
      {"texture_2d_ms", {.format = format, .extent = {16, 16}, .samples = 4}},
      {"texture_3d_ms",
       {.format = format, .shape = Shape::d2_array, .extent = {16, 16, 2}, .samples = 4}},
  }};
  for (const Route route : kRoutes) {
    for (const Error& error : kErrors) {
      for (const auto& [family, spec] : families) {
        if (route.api == Api::gl || spec.shape != Shape::d1) {
          group.add({route.api, route.entry_name(), Parameter{"target", family},
                     Parameter{"mistake", error.name}},
                    texture_error, spec, route, error);
        }
      }
      group.add({route.api, route.entry_name(), Parameter{"target", "buffer"},
                 Parameter{"mistake", error.name}},
                buffer_error, route, error);
    }
    group.add({route.api, route.entry_name(), "texture_2d", "state"}, texture_state, route);
    group.add({route.api, route.entry_name(), "buffer", "state"}, buffer_state, route);
  }
}

}  // namespace interop::api_storage
