// A buffer in shared memory, in each role that GL has for buffers.
#include <cstring>

#include "checks/directions.h"
#include "checks/gl_errors.h"
#include "harness/registry.h"
#include "interop/mismatch.h"

namespace interop::buffer {
namespace {

struct Setup {
  Route route;
  std::size_t size;
  vk::DeviceSize spare;  // bytes of the allocation after the buffer
};

class TestBuffer : public SharedBuffer {
 public:
  TestBuffer(Interop& interop, const Setup& setup, vk::MemoryPropertyFlags required = {})
      : SharedBuffer(interop, setup.size, setup.route.options(Stage::created)) {
    bind_with_room(setup.spare, required);
    import();
  }
};

// The second pass shows a copy that GL keeps of the first.
void to_gl(Interop& interop, const Setup& setup, const gl::BufferReader& reader) {
  TestBuffer buffer(interop, setup);
  for (const unsigned pass : {0, 1}) {
    buffer.fill_in_vulkan(pass);
    buffer.hand_to_gl();
    buffer.expect(reader);
    buffer.hand_to_vulkan();
  }
  buffer.expect_in_vulkan();
}

void to_vulkan(Interop& interop, const Setup& setup, const gl::BufferWriter& writer) {
  TestBuffer buffer(interop, setup);
  buffer.fill_in_vulkan(0);
  buffer.hand_to_gl();
  buffer.fill(writer, 1);
  buffer.hand_to_vulkan();
  buffer.expect_in_vulkan();
}

// Each record names a vertex: an index, or an indirect command that draws just that one.
void draw_from(Interop& interop, const Setup& setup, bool indirect) {
  TestBuffer buffer(interop, setup);
  const std::size_t record = indirect ? 16 : 4;
  const std::size_t count = setup.size / record;
  for (const unsigned pass : {0, 1}) {
    std::vector<std::byte> bytes = buffer.pattern(pass);
    Texels expected(uniform_layout(1, 32, Numeric::uint), {gl::kPointSlots});
    std::uint32_t base = 0;
    for (std::size_t i = 0; i < count; ++i) {
      std::uint32_t noise = 0;
      std::memcpy(&noise, &bytes[i * record], sizeof noise);
      // Below 2^24 - 1, the largest index that GLES guarantees, and each in a slot of its own. They
      // lie close together, since a tiling GPU may need memory for every index in between.
      base = i == 0 ? noise % 16000 + 1 : base;
      const auto vertex = static_cast<std::uint32_t>((base + noise / 16000 % 64) * gl::kPointSlots +
                                                     i * 37 % gl::kPointSlots);
      const std::array<std::uint32_t, 4> command{1, 1, vertex, 0};
      std::memcpy(&bytes[i * record], indirect ? command.data() : &vertex, record);
      expected.set(vertex % gl::kPointSlots, {static_cast<double>(vertex)});
    }
    buffer.write_in_vulkan(bytes);
    buffer.hand_to_gl();
    interop.step(indirect ? "GL draws indirectly" : "GL draws with indices");
    const auto drawn = indirect ? gl::draw_indirect_points(buffer.gl(), count)
                                : gl::draw_indexed_points(buffer.gl(), count);
    Texels actual(expected.layout(), expected.extent());
    std::memcpy(actual.data(), drawn.data(), actual.bytes().size());
    expect_texels(interop, {"GL", "the buffer, as the numbers of the vertices that it drew"},
                  actual, {expected});
    buffer.hand_to_vulkan();
  }
}

void reuse(Interop& interop, const Setup& setup) {
  TestBuffer buffer(interop, setup);
  for (unsigned pass = 0; pass < 6; pass += 2) {
    round_trip(buffer, pass);
  }
}

void host_mapping(Interop& interop, const Setup& setup) {
  TestBuffer buffer(interop, setup, vulkan::kMappable);
  for (const unsigned pass : {0, 2}) {
    buffer.write_on_host(buffer.pattern(pass));
    buffer.hand_to_gl();
    buffer.expect_in_gl();
    buffer.fill_in_gl(pass + 1);
    buffer.hand_to_vulkan();
    buffer.expect_on_host();
  }
}

void map_refused(Interop& interop, const Setup& setup) {
  TestBuffer buffer(interop, setup);
  cross_to_gl(buffer);
  const gl::Buffer ordinary(interop.gl(), setup.size);
  const auto maps = [&](const gl::Buffer& which, GLbitfield access, GLenum wanted) {
    const bool dsa = setup.route.entry_points == gl::EntryPoints::dsa;
    const gl::Bound bound(GL_COPY_READ_BUFFER, which);
    const void* pointer = dsa ? glMapNamedBufferRange(which.name(), 0, 16, access)
                              : glMapBufferRange(GL_COPY_READ_BUFFER, 0, 16, access);
    if (pointer != nullptr) {
      glUnmapBuffer(GL_COPY_READ_BUFFER);
    }
    expect_error(
        interop, wanted,
        &which == &ordinary ? "mapping an ordinary buffer" : "mapping a buffer in a memory object");
    check((pointer != nullptr) == (wanted == GL_NO_ERROR),
          "the pointer from glMapBufferRange contradicts its error");
  };
  for (const GLbitfield access : {GL_MAP_READ_BIT, GL_MAP_WRITE_BIT}) {
    maps(ordinary, access, GL_NO_ERROR);
    maps(buffer.gl(), access, GL_INVALID_OPERATION);
  }
  cross_back(buffer, 1);
}

// The extension does not say whether such storage is dynamic. Either the data arrives, or the call
// is refused and changes nothing.
void sub_data(Interop& interop, const Setup& setup) {
  TestBuffer buffer(interop, setup);
  cross_to_gl(buffer);
  const std::vector<std::byte> bytes = buffer.pattern(1);
  const gl::Bound bound(GL_COPY_WRITE_BUFFER, buffer.gl());
  glBufferSubData(GL_COPY_WRITE_BUFFER, 0, static_cast<GLsizeiptr>(bytes.size()), bytes.data());
  const GLenum error = interop.gl().take_error();
  if (error == GL_NO_ERROR) {
    buffer.record_write("GL", "sub_data", bytes);
  } else if (error != GL_INVALID_OPERATION) {
    interop.warn("glBufferSubData on a buffer in a memory object raised {}", gl::error_name(error));
  }
  buffer.hand_to_vulkan();
  buffer.expect_in_vulkan();
}

void add_setup_cases(Group& group, const Setup& setup) {
  const std::string size = fmt::format("{}_bytes", setup.size);
  const auto name = [&](auto... words) {
    return CaseName(setup.route.api, setup.route.entry_name(),
                    Parameter{"memory", setup.spare == 0 ? "filling" : "padded"},
                    Parameter{"size", size}, words...);
  };
  const bool fits_shaders = setup.size <= gl::kLargestShaderBuffer;
  for (const gl::BufferReader& reader : gl::buffer_readers()) {
    if (reader.unit == 1 || (fits_shaders && reader.unit <= setup.size)) {
      group.add(name("to_gl", reader), to_gl, setup, reader);
    }
  }
  for (const gl::BufferWriter& writer : gl::buffer_writers()) {
    if (writer.unit == 1 || (fits_shaders && writer.unit <= setup.size)) {
      group.add(name("to_vulkan", writer), to_vulkan, setup, writer);
    }
  }
  group.add(name("reuse"), reuse, setup);
  group.add(name("host_mapping"), host_mapping, setup);
  if (fits_shaders && setup.size >= 16) {
    group.add(name("to_gl", "index"), draw_from, setup, false);
    group.add(name("to_gl", "indirect"), draw_from, setup, true);
    group.add(name("map_refused"), map_refused, setup);
    group.add(name("sub_data"), sub_data, setup);
  }
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "buffer",
       .summary = "A shared buffer as vertex, index, uniform, storage, "
                  "texel, indirect, pixel and transform-feedback "
                  "buffer, at odd sizes, filling its allocation and not. "
                  "The host's writes reach GL, and GL cannot map it.",
       .rules = {{"EXT_external_objects, section 6.2 of OpenGL",
                  "BufferStorageMemEXT and its named form make a range "
                  "of a memory object the buffer's data store."},
                 {"EXT_external_objects, section 6.3 of OpenGL",
                  "Mapping a buffer in a memory object raises INVALID_OPERATION."}}});

  for (const Route route : kRoutes) {
    for (const vk::DeviceSize spare : {0, 4096}) {
      for (const std::size_t size : {1, 17, 1001, 4096, 1048579}) {
        add_setup_cases(group, {route, size, spare});
      }
    }
  }
}

}  // namespace interop::buffer
