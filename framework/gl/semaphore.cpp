#include "gl/semaphore.h"

#include "base/errors.h"

namespace interop::gl {
namespace {

template <typename Function>
void load_function(Function& function, const char* name) {
  function = reinterpret_cast<Function>(eglGetProcAddress(name));
  check(function != nullptr, "{} has no address", name);
}

}  // namespace

TimelineApi::TimelineApi(const Context& context) {
  context.require("NV_timeline_semaphore", "timeline semaphores");
  load_function(create, "glCreateSemaphoresNV");
  load_function(set_parameter, "glSemaphoreParameterivNV");
  load_function(get_parameter, "glGetSemaphoreParameterivNV");
}

Semaphore::Semaphore(Context& context, UniqueFd fd, bool timeline) : timeline_(timeline) {
  if (timeline) {
    // A name from glGenSemaphoresEXT has no state before the import, and the type must be set
    // first.
    const TimelineApi api(context);
    GLuint created = 0;
    api.create(1, &created);
    name_ = SemaphoreName(created);
    api.set_parameter(name(), TimelineApi::kType, &TimelineApi::kTimeline);
    context.check_errors("making a timeline semaphore");
  }
  glImportSemaphoreFdEXT(name(), GL_HANDLE_TYPE_OPAQUE_FD_EXT, fd.get());
  context.check_errors("glImportSemaphoreFdEXT");
  fd.release();
}

void Semaphore::call(PFNGLWAITSEMAPHOREEXTPROC command, const Barriers& barriers,
                     std::uint64_t value) const {
  if (timeline_) {
    glSemaphoreParameterui64vEXT(name(), TimelineApi::kValue, &value);
  }
  command(name(), barriers.buffers.size(), barriers.buffers.data(), barriers.textures.size(),
          barriers.textures.data(), barriers.layouts.data());
}

void Semaphore::wait(Context& context, const Barriers& barriers, std::uint64_t value) const {
  call(glWaitSemaphoreEXT, barriers, value);
  if (checks_errors) {
    context.check_errors("glWaitSemaphoreEXT");
  }
}

void Semaphore::signal(Context& context, const Barriers& barriers, std::uint64_t value) const {
  call(glSignalSemaphoreEXT, barriers, value);
  if (checks_errors) {
    context.check_errors("glSignalSemaphoreEXT");
  }
}

}  // namespace interop::gl
