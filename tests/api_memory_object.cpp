// The names, parameters and import of memory objects.
#include <fcntl.h>

#include <algorithm>

#include "checks/directions.h"
#include "checks/fd_ownership.h"
#include "checks/gl_errors.h"
#include "format/own_formats.h"
#include "harness/registry.h"

namespace interop::api_memory_object {
namespace {

GLint parameter(Interop& interop, GLuint memory, GLenum name) {
  GLint value = -1;
  glGetMemoryObjectParameterivEXT(memory, name, &value);
  expect_error(interop, GL_NO_ERROR, "glGetMemoryObjectParameterivEXT");
  return value;
}

void names(Interop& interop) {
  opaque_sharing(interop);
  const gl::MemoryName kept;
  std::array<GLuint, 3> made{};
  glCreateMemoryObjectsEXT(made.size(), made.data());
  const bool all_exist = std::ranges::all_of(made, glIsMemoryObjectEXT);
  glDeleteMemoryObjectsEXT(made.size(), made.data());
  check(std::set<GLuint>{0, kept.name(), made[0], made[1], made[2]}.size() == 5,
        "new names are zero, or in use");
  check(all_exist, "glIsMemoryObjectEXT is false for a new memory object");
  check(std::ranges::none_of(made, glIsMemoryObjectEXT),
        "glIsMemoryObjectEXT is true after deletion");
  check(!glIsMemoryObjectEXT(0), "glIsMemoryObjectEXT(0) is true");

  const std::array<GLuint, 2> unused{0, made[0]};
  glDeleteMemoryObjectsEXT(unused.size(), unused.data());
  expect_error(interop, GL_NO_ERROR, "deleting zero and an unused name");
  check(glIsMemoryObjectEXT(kept.name()), "deleting other names deleted this one");
}

void negative_count(Interop& interop) {
  opaque_sharing(interop);
  GLuint name = 0;
  for (const GLsizei count : {-1, 0}) {
    const GLenum due = count < 0 ? GL_INVALID_VALUE : GL_NO_ERROR;
    glCreateMemoryObjectsEXT(count, &name);
    expect_error(interop, due, fmt::format("glCreateMemoryObjectsEXT({})", count));
    glDeleteMemoryObjectsEXT(count, &name);
    expect_error(interop, due, fmt::format("glDeleteMemoryObjectsEXT({})", count));
  }
}

void no_names(Interop& interop) {
  opaque_sharing(interop);
  glCreateMemoryObjectsEXT(0, nullptr);
  glDeleteMemoryObjectsEXT(0, nullptr);
  expect_error(interop, GL_NO_ERROR, "creating and deleting no memory objects");
}

// Table 6.2 has the parameter, and the list of tokens has it only with EXT_protected_textures.
void unlisted_parameter(Interop& interop) {
  opaque_sharing(interop);
  require(!interop.gl().has("EXT_protected_textures"), "GL has protected memory objects");
  const gl::MemoryName memory;
  GLint value = GL_FALSE;
  glMemoryObjectParameterivEXT(memory.name(), GL_PROTECTED_MEMORY_OBJECT_EXT, &value);
  prefer_error(interop, GL_INVALID_ENUM,
               "setting GL_PROTECTED_MEMORY_OBJECT_EXT without its extension");
  glGetMemoryObjectParameterivEXT(memory.name(), GL_PROTECTED_MEMORY_OBJECT_EXT, &value);
  prefer_error(interop, GL_INVALID_ENUM,
               "getting GL_PROTECTED_MEMORY_OBJECT_EXT without its extension");
}

// The memory passes through a second VkDeviceMemory, which exports what it has imported.
void exported_again(Interop& interop) {
  SharedImage image(interop, {.format = &rgba8_format()}, {Stage::bound});
  interop.require_sharing();
  constexpr auto kType = vk::ExternalMemoryHandleTypeFlagBits::eOpaqueFd;
  const vk::ExternalMemoryProperties& external = image.vulkan().external();
  require(vulkan::can_share(external, true) && (external.exportFromImportedHandleTypes & kType),
          "Vulkan cannot export memory that it has imported");
  const vulkan::Memory& first = *image.allocation().vulkan();
  UniqueFd fd = first.export_fd();
  const vk::ImportMemoryFdInfoKHR imported{.handleType = kType, .fd = fd.get()};
  const vulkan::Memory second(interop.vulkan(), first.spec(), &imported);
  fd.release();
  image.allocation().import_from(second.export_fd());
  image.import();
  round_trip(image);
}

void flag_parameter(Interop& interop, GLenum name) {
  opaque_sharing(interop);
  if (name == GL_PROTECTED_MEMORY_OBJECT_EXT) {
    interop.gl().require("EXT_protected_textures", "protected memory objects");
  }
  const gl::MemoryName memory;
  if (parameter(interop, memory.name(), name) != GL_FALSE) {
    interop.warn("the parameter is not GL_FALSE at first");  // the extension has no table of state
  }
  for (const GLint value : {GL_TRUE, GL_FALSE}) {
    glMemoryObjectParameterivEXT(memory.name(), name, &value);
    check(parameter(interop, memory.name(), name) == value,
          "the parameter was set to {}, and reads otherwise", value);
  }
}

void unknown_parameter(Interop& interop) {
  opaque_sharing(interop);
  const gl::MemoryName memory;
  for (const GLenum name : {GL_TEXTURE_TILING_EXT, GL_DEDICATED_MEMORY_OBJECT_EXT}) {
    const GLenum due = name == GL_TEXTURE_TILING_EXT ? GL_INVALID_ENUM : GL_NO_ERROR;
    GLint value = GL_TRUE;
    glMemoryObjectParameterivEXT(memory.name(), name, &value);
    expect_error(interop, due, fmt::format("setting the parameter {:#x}", name));
    glGetMemoryObjectParameterivEXT(memory.name(), name, &value);
    expect_error(interop, due, fmt::format("getting the parameter {:#x}", name));
  }
}

void immutable_after_import(Interop& interop) {
  SharedImage image(interop, {.format = &rgba8_format()});
  const GLint dedicated = image.allocation().vulkan()->dedicated();
  const GLint opposite = !dedicated;
  glMemoryObjectParameterivEXT(image.allocation().gl(), GL_DEDICATED_MEMORY_OBJECT_EXT, &opposite);
  expect_error(interop, GL_INVALID_OPERATION, "setting a parameter after the import");
  check(parameter(interop, image.allocation().gl(), GL_DEDICATED_MEMORY_OBJECT_EXT) == dedicated,
        "the refused call changed the parameter");
  round_trip(image);
}

void unknown_handle_type(Interop& interop) {
  SharedImage image(interop, {.format = &rgba8_format()}, {Stage::bound});
  interop.require_sharing();
  const vulkan::Memory& memory = *image.allocation().vulkan();
  UniqueFd fd = memory.export_fd();
  const gl::MemoryName name;
  glImportMemoryFdEXT(name.name(), memory.size(), GL_HANDLE_TYPE_OPAQUE_WIN32_EXT, fd.get());
  expect_still_open(fd, "an import with an unknown handle type");
  expect_error(interop, GL_INVALID_ENUM, "an import with an unknown handle type");
  image.allocation().import_from(std::move(fd));
  image.import();
  round_trip(image);
}

// The extension defines no outcome for this, so even a crash is only a warning. That takes a
// process of its own.
void not_memory(Interop& interop) {
  if (interop.as_peer() == nullptr) {
    opaque_sharing(interop);
    Peer peer = interop.start_peer();
    try {
      peer.join();
    } catch (const Failure& failure) {
      interop.warn("after importing /dev/null as memory: {}", failure.what());
    }
    return;
  }
  {
    opaque_sharing(interop);
    const gl::MemoryName memory;
    UniqueFd fd(open("/dev/null", O_RDWR | O_CLOEXEC));
    glImportMemoryFdEXT(memory.name(), 65536, GL_HANDLE_TYPE_OPAQUE_FD_EXT, fd.release());
    const gl::TextureName texture;
    glBindTexture(GL_TEXTURE_2D, texture.name());
    gl::give_storage(texture.name(), {.format = &rgba8_format()}, {memory.name()});
    interop.gl().take_error();
  }
  SharedImage image(interop, {.format = &rgba8_format()});
  round_trip(image);
}

// These commands run at once, even while a display list is being compiled.
void display_list(Interop& interop) {
  interop.open_context({.api = Api::gl, .compatibility = true});
  SharedImage image(interop, {.format = &rgba8_format()}, {Stage::bound});
  const GLuint list = glGenLists(1);
  glNewList(list, GL_COMPILE);
  const GLuint memory = image.allocation().gl();
  gl::TextureName texture;
  glEndList();
  glBindTexture(GL_TEXTURE_2D, texture.name());
  glNewList(list, GL_COMPILE);
  gl::give_storage(texture.name(), image.spec(), {memory});
  glEndList();
  glDeleteLists(list, 1);
  expect_error(interop, GL_NO_ERROR, "importing while a display list is compiled");
  image.adopt({interop.gl(), image.spec(), std::move(texture), GL_TEXTURE_2D});
  round_trip(image);
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "api",
       .summary = "Every error, default and query of the extensions, each error beside a valid "
                  "use. Entry points on each "
                  "context version, and UUIDs. Where a specification is unclear, the verdict is at "
                  "most a warning.",
       .rules = {
           {"EXT_external_objects, chapter 6",
            "Memory objects get unused names, and deleting zero or an unused name does nothing."},
           {"EXT_external_objects, section 6.2",
            "Parameters can be set and read until the import; setting one later raises "
            "INVALID_OPERATION."},
           {"OpenGL 4.6, section 2.3.1",
            "A negative count raises INVALID_VALUE, an unknown enumerant INVALID_ENUM, and neither "
            "has an effect."},
           {"EXT_external_objects_fd, section 6.1",
            "Only a successful import takes the descriptor."},
           {"EXT_external_objects, section 21.4.1",
            "The commands are not compiled into display lists."}}});

  for (const Api api : kGlApis) {
    group.add({api, "memory_object", "names"}, names);
    group.add({api, "memory_object", "negative_count"}, negative_count);
    group.add({api, "memory_object", "dedicated"}, flag_parameter, GL_DEDICATED_MEMORY_OBJECT_EXT);
    group.add({api, "memory_object", "unknown_parameter"}, unknown_parameter);
    group.add({api, "memory_object", "immutable_after_import"}, immutable_after_import);
    group.add({api, "import", "unknown_handle_type"}, unknown_handle_type);
    group.add({api, "memory_object", "no_names"}, no_names);
    group.add({api, "memory_object", "unlisted_parameter"}, unlisted_parameter);
    group.add({api, "import", "exported_again"}, exported_again);
    group.add({api, "import", "not_memory"}, not_memory);
  }
  group.add({Api::gles, "memory_object", "protected"}, flag_parameter,
            GL_PROTECTED_MEMORY_OBJECT_EXT);
  group.add({Api::gl, "import", "display_list"}, display_list);
}

}  // namespace interop::api_memory_object
