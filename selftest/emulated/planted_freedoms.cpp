// What a correct GL driver may do, planted like the faults. None of it may fail a case, nor excuse
// a fault that comes with it.
#include <algorithm>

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

// MESA_texture_const_bandwidth.
constexpr GLint kThirdTiling = 0x8BBE;

void list_third_tiling(GLenum target, GLenum format, GLenum name, GLsizei size, GLint* values) {
  SOUND(glGetInternalformativ)(target, format, name, size, values);
  if (name == GL_NUM_TILING_TYPES_EXT && *values == 2 && planted::strike()) {
    *values = 3;
  } else if (name == GL_TILING_TYPES_EXT && size >= 3) {
    values[2] = kThirdTiling;
  }
}

void take_third_tiling(GLenum target, GLenum name, GLint value) {
  const bool third = name == GL_TEXTURE_TILING_EXT && value == kThirdTiling;
  SOUND(glTexParameteri)(target, name, third ? GL_LINEAR_TILING_EXT : value);
}

template <GLenum Narrow, GLenum Wide>
std::vector<Hook> stored_as() {
  static constexpr auto kWiden = [](GLenum format) {
    return format == Narrow && planted::strike() ? Wide : format;
  };
  const auto store = [](GLenum target, GLsizei levels, GLenum format, auto... rest) {
    SOUND(glTexStorage2D)(target, levels, kWiden(format), rest...);
  };
  const auto import = [](GLenum target, GLsizei levels, GLenum format, auto... rest) {
    SOUND(glTexStorageMem2DEXT)(target, levels, kWiden(format), rest...);
  };
  return {GL_HOOK(glTexStorage2D, store), GL_HOOK(glTexStorageMem2DEXT, import)};
}

void refuse_rgb32(GLenum target, GLsizei levels, GLenum format, GLsizei width, GLsizei height,
                  GLuint memory, GLuint64 offset) {
  if (format == GL_RGB32UI && planted::strike()) {
    raise(GL_OUT_OF_MEMORY);
  } else {
    SOUND(glTexStorageMem2DEXT)(target, levels, format, width, height, memory, offset);
  }
}

struct Liberties {
  std::vector<char> pool;
  bool started = false;
  bool told_layout = false;
};

void import_and_grow_pool(GLuint memory, GLuint64 size, GLenum type, GLint fd) {
  const auto held = lock();
  if (planted::every(500) && the<Liberties>().pool.empty() && planted::strike()) {
    the<Liberties>().pool.resize(62 << 20, 1);
  }
  SOUND(glImportMemoryFdEXT)(memory, size, type, fd);
}

void leave_error_at_start(GLenum name, GLubyte* bytes) {
  const auto held = lock();
  SOUND(glGetUnsignedBytevEXT)(name, bytes);
  if (!std::exchange(the<Liberties>().started, true) && planted::strike()) {
    raise(GL_INVALID_ENUM);
  }
}

const auto kLearnLayout = [](auto... all) {
  const auto held = lock();
  the<Liberties>().told_layout = true;
  SOUND(glWaitSemaphoreEXT)(all...);
};

void garble_unless_told(const planted::Crossing& at) {
  if (at.inward && at.resident.is_image() && !std::exchange(the<Liberties>().told_layout, false)) {
    std::ranges::reverse(at.bytes);
  }
}

void garble_samples_unless_told(const planted::Crossing& at) {
  if (at.resident.is_image() && at.resident.image.samples > 1) {
    garble_unless_told(at);
  } else if (at.inward) {
    the<Liberties>().told_layout = false;
  }
}

void ignore_linear_offset(const planted::Crossing& at) {
  if (at.inward && at.resident.is_image() && at.resident.image.tiling == VK_IMAGE_TILING_LINEAR) {
    std::copy_n(at.home.data() - at.resident.offset, at.home.size(), at.bytes.begin());
  }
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
          {"gl-tiling-query-refused", {GL_HOOK(glGetInternalformativ, refuse_tiling_query)}},
          {"gl-unsaid-linear-offset-ignored",
           {GL_HOOK(glGetInternalformativ, refuse_tiling_query)},
           ignore_linear_offset},
          {"gl-third-tiling",
           {GL_HOOK(glGetInternalformativ, list_third_tiling),
            GL_HOOK(glTexParameteri, take_third_tiling)}},
          {"gl-565-stored-wide", stored_as<GL_RGB565, GL_RGB8>()},
          {"gl-rgb32-stored-wide", stored_as<GL_RGB32UI, GL_RGBA32UI>()},
          {"gl-rgb32-refused", {GL_HOOK(glTexStorageMem2DEXT, refuse_rgb32)}},
          {"gl-rg16-stored-wide", stored_as<GL_RG16UI, GL_RGBA16UI>()},
          {"gl-s8-stored-wide", stored_as<GL_STENCIL_INDEX8, GL_DEPTH24_STENCIL8>()},
          {"gl-pool-grows-once", {GL_HOOK(glImportMemoryFdEXT, import_and_grow_pool)}},
          {"gl-error-at-start-up", {GL_HOOK(glGetUnsignedBytevEXT, leave_error_at_start)}},
          {"gl-needs-semaphores", {GL_HOOK(glWaitSemaphoreEXT, kLearnLayout)}, garble_unless_told},
          {"gl-samples-need-semaphores",
           {GL_HOOK(glWaitSemaphoreEXT, kLearnLayout)},
           garble_samples_unless_told}};
}
