// The names, errors and descriptors of semaphores.
#include <algorithm>

#include "checks/fd_ownership.h"
#include "checks/gl_errors.h"
#include "checks/leaks.h"
#include "checks/test_gate.h"
#include "format/own_formats.h"
#include "harness/registry.h"
#include "interop/shared_image.h"

namespace interop::semaphore_api {
namespace {

// The valid use beside each error.
void expect_gate_works(Interop& interop, TestGate& gate) {
  interop.choose(Method::semaphore);
  SharedImage image(interop, {.format = &rgba8_format()});
  image.fill_in_vulkan(0);
  gate.to_gl(cargo_of({&image}));
  image.expect_in_gl();
  image.fill_in_gl(1);
  image.hand_to_vulkan();
  image.expect_in_vulkan();
}

void names(Interop& interop) {
  TestGate gate(interop);
  const GLuint imported = gate.gl_semaphore->name();
  std::array<GLuint, 2> made{};
  glGenSemaphoresEXT(made.size(), made.data());
  glDeleteSemaphoresEXT(made.size(), made.data());
  check(std::set<GLuint>{0, imported, made[0], made[1]}.size() == 4,
        "new names are zero, or in use");
  const std::array<GLuint, 2> unused{0, made[0]};
  glDeleteSemaphoresEXT(unused.size(), unused.data());
  expect_error(interop, GL_NO_ERROR, "deleting zero and an unused name");
  check(std::ranges::none_of(unused, glIsSemaphoreEXT),
        "glIsSemaphoreEXT is true for zero or an unused name");
  check(glIsSemaphoreEXT(imported), "glIsSemaphoreEXT is false for an imported semaphore");
  gate.gl_semaphore.reset();
  check(!glIsSemaphoreEXT(imported), "glIsSemaphoreEXT is true after deletion");
}

void negative_count(Interop& interop) {
  TestGate gate(interop);
  GLuint name = 0;
  glGenSemaphoresEXT(-1, &name);
  expect_error(interop, GL_INVALID_VALUE, "glGenSemaphoresEXT(-1)");
  name = gate.gl_semaphore->name();
  glDeleteSemaphoresEXT(-1, &name);
  expect_error(interop, GL_INVALID_VALUE, "glDeleteSemaphoresEXT(-1)");
  expect_gate_works(interop, gate);
}

void unknown_parameter(Interop& interop) {
  TestGate gate(interop);
  GLuint64 value = 1;
  glSemaphoreParameterui64vEXT(gate.gl_semaphore->name(), GL_TEXTURE_TILING_EXT, &value);
  expect_error(interop, GL_INVALID_ENUM, "setting an unknown parameter");
  glGetSemaphoreParameterui64vEXT(gate.gl_semaphore->name(), GL_TEXTURE_TILING_EXT, &value);
  expect_error(interop, GL_INVALID_ENUM, "getting an unknown parameter");
  expect_gate_works(interop, gate);
}

void unknown_handle_type(Interop& interop) {
  TestGate gate(interop);
  UniqueFd fd = gate.export_fd();
  const gl::SemaphoreName name;
  glImportSemaphoreFdEXT(name.name(), GL_HANDLE_TYPE_OPAQUE_WIN32_EXT, fd.get());
  expect_still_open(fd, "an import with an unknown handle type");
  expect_error(interop, GL_INVALID_ENUM, "an import with an unknown handle type");
  gate.open_in_gl(interop.gl(), std::move(fd));
  expect_gate_works(interop, gate);
}

// The extension lists no errors for the signal, so this is at most a warning.
void unknown_layout(Interop& interop) {
  TestGate gate(interop);
  expect_gate_works(interop, gate);
  const gl::Texture ordinary(interop.gl(), {.format = &rgba8_format()});
  const GLuint texture = ordinary.name();
  const GLenum layout = GL_NEAREST;
  glSignalSemaphoreEXT(gate.gl_semaphore->name(), 0, nullptr, 1, &texture, &layout);
  prefer_error(interop, GL_INVALID_ENUM, "a signal with an unknown layout");
  glFinish();
}

void fd_ownership(Interop& interop) {
  TestGate gate(interop);
  expect_taken_and_closed_once(
      interop, gate.export_fd(), [&](UniqueFd fd) { gate.open_in_gl(interop.gl(), std::move(fd)); },
      [&] {
        expect_gate_works(interop, gate);
        gate.gl_semaphore.reset();
        glFinish();
      });
}

void no_leak(Interop& interop) {
  expect_no_leak([&](unsigned /*round*/) {
    TestGate gate(interop);
    gate.to_gl({});
    glFinish();
  });
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "semaphore",
       .rules = {{"EXT_external_objects, section 4.2",
                  "Semaphores get unused names, and deleting zero or an unused name does nothing."},
                 {"OpenGL 4.6, section 2.3.1",
                  "A negative count raises INVALID_VALUE, an unknown enumerant INVALID_ENUM, and "
                  "neither has an effect."},
                 {"EXT_external_objects_fd, section 4.2.1",
                  "A successful import of a semaphore makes the descriptor GL's."}}});

  for (const Api api : kGlApis) {
    group.add({api, "names"}, names);
    group.add({api, "error", "negative_count"}, negative_count);
    group.add({api, "error", "unknown_parameter"}, unknown_parameter);
    group.add({api, "error", "unknown_handle_type"}, unknown_handle_type);
    group.add({api, "error", "unknown_layout"}, unknown_layout);
    group.add({api, "fd_ownership"}, fd_ownership);
    group.add({api, "no_leak"}, no_leak);
  }
}

}  // namespace interop::semaphore_api
