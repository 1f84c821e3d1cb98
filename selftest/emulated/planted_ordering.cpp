// Planted faults in which some of GL's work does not wait. The stack still orders it, and then
// shows GL the bytes that it would have met without the wait, so that no rule is broken.
#include "planted_history_hooks.h"

namespace emulated::gl::history {
namespace {

using Objects = std::vector<Object>;

struct Race {
  Bytes early{};            // what work that does not wait finds in the object
  std::uint64_t until = 0;  // the last version of the bytes that such work overtakes
};

Objects all_imported() {
  const auto held = lock();
  const ShareGroup& group = *current().group;
  Objects objects;
  for (const Backings* backings : {&group.textures, &group.buffers}) {
    for (const auto& [name, backing] : *backings) {
      objects.push_back({backings, name, backing->shadow});
    }
  }
  return objects;
}

void start_race(const Objects& objects) {
  const auto held = lock();
  for (const Object& object : objects) {
    // GL's own writes are in order even if they have not gone home yet.
    const auto bytes =
        object.resident().unfinished > 0 ? object.shadow->bytes() : object.shadow->home();
    Race& race = the<PerShadow<Race>>().at(object);
    race = {Bytes(bytes.begin(), bytes.end()), UINT64_MAX};
  }
}

void end_race(const Objects& objects) {
  const auto held = lock();
  for (const Object& object : objects) {
    the<PerShadow<Race>>().at(object).until = object.resident().version;
  }
}

void arrive_early(const Crossing& crossing) {
  if (Race* race = the<PerShadow<Race>>().find(crossing); race != nullptr && crossing.inward) {
    const Race lost = std::exchange(*race, {});
    if (crossing.resident.version <= lost.until) {
      std::ranges::copy(lost.early, crossing.bytes.begin());
    }
  }
}

// GL misses what arrives while its stream stands at this wait, and so nothing if the signal has
// already come.
void overtake(const Objects& objects, const Command& wait) {
  Context& context = current();
  context.stream->push({.run = [objects] { start_race(objects); }});
  wait();
  context.last_wait = context.stream->push({.run = [objects] { end_race(objects); }});
}

// A wait goes only into the graphics ring.
void dispatch_at_once(GLenum /*indices*/, const Command& command) {
  const Objects objects = all_imported();
  start_race(objects);
  command();
  const auto held = lock();
  for (const Object& object : objects) {
    the<PerShadow<Race>>().at(object) = {};
  }
}

// What a context has queued since it last flushed.
struct Batch {
  std::set<GLuint> semaphores{};
  std::vector<GLuint> buffers{};  // of the last wait
  std::vector<GLuint> textures{};
};

using Batches = std::map<std::weak_ptr<Stream>, Batch, std::owner_less<>>;

Batch& batch() {
  const auto held = lock();
  std::erase_if(the<Batches>(), [](const auto& entry) { return entry.first.expired(); });
  return the<Batches>()[current().stream];
}

#define FLUSHING(name)            \
  GL_HOOK(name, [](auto... all) { \
    if (has_context()) {          \
      batch() = {};               \
    }                             \
    return SOUND(name)(all...);   \
  })

std::vector<Hook> flush_hooks() {
  return {
      FLUSHING(glFlush),          FLUSHING(glFinish),           FLUSHING(glSignalSemaphoreEXT),
      FLUSHING(glFenceSync),      FLUSHING(eglCreateSyncKHR),   FLUSHING(glReadPixels),
      FLUSHING(glGetTexImage),    FLUSHING(glGetTextureImage),  FLUSHING(glGetTextureSubImage),
      FLUSHING(glMapBufferRange), FLUSHING(glGetBufferSubData), FLUSHING(glGetNamedBufferSubData)};
}

Point point_of(GLuint name) {
  const auto held = lock();
  const auto& semaphores = current().group->semaphores;
  const auto found = semaphores.find(name);
  return found == semaphores.end() ? Point{} : Point{found->second.payload, found->second.value};
}

// A batch has one dependency for each semaphore, and a later point does not raise it.
void keep_first_point(GLuint name, const Command& wait) {
  const Point point = point_of(name);
  if (point.payload && point.payload->timeline() && !batch().semaphores.insert(name).second) {
    overtake(all_imported(), wait);
  } else {
    wait();
  }
}

Objects listed_in(const Batch& queued) {
  Objects objects;
  std::ranges::transform(queued.buffers, std::back_inserter(objects), imported_buffer);
  std::ranges::transform(queued.textures, std::back_inserter(objects), imported_texture);
  std::erase_if(objects, [](const Object& object) { return !object; });
  return objects;
}

// The context moves to a stream that meets `kept` before the waits that it has queued. So the
// objects are stale only if that signal does not imply theirs.
void overtake_queued_waits(const Objects& objects, const Point& kept) {
  Context& context = current();
  const auto drained = std::make_shared<Payload>(false, 0);
  context.stream->push({.signals = {{drained}}});
  context.stream = Stream::create();
  context.stream->push({.waits = {kept}, .run = [kept] {
                          if (!kept.payload->timeline()) {
                            kept.payload->signal(1);  // for the wait itself
                          }
                        }});
  overtake(objects, [&] { context.stream->push({.waits = {{drained}}}); });
}

// A batch has room for one incoming fence.
void replace_wait(GLuint name, GLuint buffer_count, const GLuint* buffers, GLuint texture_count,
                  const GLuint* textures, const GLenum* layouts) {
  const Point point = point_of(name);
  const Objects guarded = listed_in(batch());
  if (point.payload && !guarded.empty() && !batch().semaphores.contains(name)) {
    overtake_queued_waits(guarded, point);
  }
  SOUND(glWaitSemaphoreEXT)(name, buffer_count, buffers, texture_count, textures, layouts);
  batch() = {{name}, {buffers, buffers + buffer_count}, {textures, textures + texture_count}};
}

using FenceTakers = std::map<EGLSyncKHR, const Context*>;

// The first context to wait takes the fence out of the sync object.
EGLint take_fence(EGLDisplay display, EGLSyncKHR sync, EGLint flags) {
  EGLint result = EGL_FALSE;
  const auto wait = [&] { result = SOUND(eglWaitSyncKHR)(display, sync, flags); };
  auto held = lock();
  const bool taken =
      has_context() && the<FenceTakers>().emplace(sync, &current()).first->second != &current();
  held.unlock();
  if (taken) {
    overtake(all_imported(), wait);
  } else {
    wait();
  }
  return result;
}

EGLBoolean forget_fence(EGLDisplay display, EGLSyncKHR sync) {
  const auto held = lock();
  the<FenceTakers>().erase(sync);
  return SOUND(eglDestroySyncKHR)(display, sync);
}

}  // namespace
}  // namespace emulated::gl::history

std::vector<emulated::planted::Fault> emulated::planted::ordering_faults() {
  using namespace gl::history;
  return {
      {"gl-wait-misses-compute",
       {HISTORY_HOOK(glDispatchCompute, dispatch_at_once, GL_NONE),
        HISTORY_HOOK(glDispatchComputeIndirect, dispatch_at_once, GL_NONE)},
       arrive_early},
      {"gl-timeline-keeps-first-point",
       joined(flush_hooks(), {HISTORY_HOOK(glWaitSemaphoreEXT, keep_first_point, HISTORY_ARG(0))}),
       arrive_early},
      {"gl-wait-replaces-wait", joined(flush_hooks(), {GL_HOOK(glWaitSemaphoreEXT, replace_wait)}),
       arrive_early},
      {"egl-fence-serves-one-context",
       {GL_HOOK(eglWaitSyncKHR, take_fence), GL_HOOK(eglDestroySyncKHR, forget_fence)},
       arrive_early}};
}
