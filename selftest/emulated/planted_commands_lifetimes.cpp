// Planted faults in contexts and semaphores, and in what goes with them when they are deleted.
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

void signal_one_layout(GLuint semaphore, GLuint buffer_count, const GLuint* buffers,
                       GLuint texture_count, const GLuint* textures, const GLenum* layouts) {
  std::vector<GLenum> used(layouts, layouts + texture_count);
  for (GLuint i = 1; i < texture_count; ++i) {
    if (used[i] != used[0] && imported_texture(textures[i]) && strike()) {
      used[i] = used[0];
    }
  }
  SOUND(glSignalSemaphoreEXT)
  (semaphore, buffer_count, buffers, texture_count, textures, used.data());
}

// A context's newest wait.
struct QueuedWait {
  GLuint semaphore = 0;
  std::uint64_t previous = 0;  // the ticket of the wait before it
  std::shared_ptr<std::atomic<bool>> over = std::make_shared<std::atomic<bool>>(false);
};

using QueuedWaits = std::map<std::weak_ptr<Stream>, QueuedWait, std::owner_less<>>;

template <typename... Lists>
void wait_and_remember(GLuint semaphore, Lists... lists) {
  Context& context = current();
  const QueuedWait wait{semaphore, context.last_wait};
  SOUND(glWaitSemaphoreEXT)(semaphore, lists...);
  const auto held = lock();
  if (context.last_wait != wait.previous) {
    context.last_wait = context.stream->push({.run = [over = wait.over] { *over = true; }});
    the<QueuedWaits>()[context.stream] = wait;
  }
}

void delete_with_wait(GLsizei count, const GLuint* names) {
  SOUND(glDeleteSemaphoresEXT)(count, names);
  const auto held = lock();
  Context& context = current();
  auto& waits = the<QueuedWaits>();
  const auto found = waits.find(context.stream);
  if (found != waits.end() && !*found->second.over && count > 0 &&
      std::count(names, names + count, found->second.semaphore) != 0 && strike()) {
    context.last_wait = found->second.previous;
    waits.erase(found);
  }
}

}  // namespace

std::vector<Fault> lifetime_faults() {
  return {{"egl-imports-die-with-context",
           {GL_HOOK(glImportMemoryFdEXT, import_for_context),
            GL_HOOK(eglDestroyContext, destroy_with_imports)},
           read_unmapped},
          {"gl-signal-repeats-first-layout", {GL_HOOK(glSignalSemaphoreEXT, signal_one_layout)}},
          {"gl-wait-dies-with-semaphore",
           {GL_HOOK(glWaitSemaphoreEXT, [](auto... all) { wait_and_remember(all...); }),
            GL_HOOK(glDeleteSemaphoresEXT, delete_with_wait)}}};
}

}  // namespace emulated::gl::history::commands
