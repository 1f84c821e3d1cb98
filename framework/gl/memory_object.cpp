#include "gl/memory_object.h"

namespace interop::gl {

MemoryObject::MemoryObject(Context& context, UniqueFd fd, std::uint64_t size, bool dedicated) {
  if (dedicated) {
    const GLint yes = GL_TRUE;
    glMemoryObjectParameterivEXT(name(), GL_DEDICATED_MEMORY_OBJECT_EXT, &yes);
    context.check_errors("setting GL_DEDICATED_MEMORY_OBJECT_EXT");
  }
  glImportMemoryFdEXT(name(), size, GL_HANDLE_TYPE_OPAQUE_FD_EXT, fd.get());
  context.check_import(say("glImportMemoryFdEXT"));
  fd.release();
}

}  // namespace interop::gl
