// What a correct GL driver may do, planted like the faults. None of it may fail a case.
#include "gl_vendor.h"
#include "planted.h"

namespace emulated::gl {
namespace {

void list_only_optimal(GLenum target, GLenum format, GLenum name, GLsizei size, GLint* values) {
  SOUND(glGetInternalformativ)(target, format, name, size, values);
  if (name == GL_NUM_TILING_TYPES_EXT && *values > 1 && planted::strike()) {
    *values = 1;  // optimal is the first
  }
}

void refuse_tiling_query(GLenum target, GLenum format, GLenum name, GLsizei size, GLint* values) {
  if (name == GL_NUM_TILING_TYPES_EXT && planted::strike()) {
    raise(GL_INVALID_ENUM);
  } else {
    SOUND(glGetInternalformativ)(target, format, name, size, values);
  }
}

void refuse_linear(GLenum target, GLenum name, GLint value) {
  if (name == GL_TEXTURE_TILING_EXT && value == GL_LINEAR_TILING_EXT) {
    raise(GL_INVALID_VALUE);
  } else {
    SOUND(glTexParameteri)(target, name, value);
  }
}

GLenum widened(GLenum format) {
  return format == GL_RGB565 && planted::strike() ? GL_RGB8 : format;
}

void store_wide(GLenum target, GLsizei levels, GLenum format, GLsizei width, GLsizei height) {
  SOUND(glTexStorage2D)(target, levels, widened(format), width, height);
}

void import_wide(GLenum target, GLsizei levels, GLenum format, GLsizei width, GLsizei height,
                 GLuint memory, GLuint64 offset) {
  SOUND(glTexStorageMem2DEXT)(target, levels, widened(format), width, height, memory, offset);
}

}  // namespace
}  // namespace emulated::gl

std::vector<emulated::planted::Fault> emulated::planted::gl_freedoms() {
  using namespace gl;
  return {{"gl-no-linear-tiling",
           {GL_HOOK(glGetInternalformativ, list_only_optimal),
            GL_HOOK(glTexParameteri, refuse_linear)}},
          {"gl-no-linear-tiling-unsaid",
           {GL_HOOK(glGetInternalformativ, refuse_tiling_query),
            GL_HOOK(glTexParameteri, refuse_linear)}},
          {"gl-565-stored-wide",
           {GL_HOOK(glTexStorage2D, store_wide), GL_HOOK(glTexStorageMem2DEXT, import_wide)}}};
}
