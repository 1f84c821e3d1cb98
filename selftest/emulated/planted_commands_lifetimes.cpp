// A planted fault in what goes with a context when it is destroyed.
#include "planted_commands.h"

namespace emulated::gl::history::commands {
namespace {

struct Imports {
  std::map<EGLContext, std::vector<std::weak_ptr<Exported>>> by_context;
  std::vector<std::weak_ptr<Exported>> unmapped;
};

void import_for_context(GLuint memory, GLuint64 size, GLenum type, GLint fd) {
  SOUND(glImportMemoryFdEXT)(memory, size, type, fd);
  EGLContext context = MESA(eglGetCurrentContext)();
  const auto held = lock();
  if (const auto& memories = current().group->memories; memories.contains(memory)) {
    the<Imports>().by_context[context].push_back(memories.at(memory));
  }
}

EGLBoolean destroy_with_imports(EGLDisplay display, EGLContext context) {
  const EGLBoolean result = SOUND(eglDestroyContext)(display, context);
  // A context that is current lives on.
  const bool gone = result == EGL_TRUE && context != MESA(eglGetCurrentContext)();
  const auto held = lock();
  auto& imports = the<Imports>();
  if (const auto entry = imports.by_context.extract(context); entry && gone) {
    imports.unmapped.insert(imports.unmapped.end(), entry.mapped().begin(), entry.mapped().end());
  }
  return result;
}

void read_unmapped(const Crossing& crossing) {
  const auto held = lock();
  for (const auto& each : the<Imports>().unmapped) {
    if (const auto exported = each.lock();
        exported && &exported->ledger() == &crossing.ledger && crossing.inward) {
      std::ranges::fill(crossing.bytes, std::byte{});
    }
  }
}

}  // namespace

std::vector<Fault> lifetime_faults() {
  return {{"egl-imports-die-with-context",
           {GL_HOOK(glImportMemoryFdEXT, import_for_context),
            GL_HOOK(eglDestroyContext, destroy_with_imports)},
           read_unmapped}};
}

}  // namespace emulated::gl::history::commands
