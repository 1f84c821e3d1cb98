// Owners of GL object names. A context that shares the object must be current when one dies.
#pragma once

#include <utility>

#include "gl/api.h"

namespace interop::gl {

// `Create` and `Delete` refer to libepoxy's function pointers, of the glGen* and glDelete* kind.
template <auto& Create, auto& Delete>
class Object {
 public:
  Object() { Create(1, &name_); }
  explicit Object(GLuint adopted) : name_(adopted) {}
  Object(Object&& other) noexcept : name_(std::exchange(other.name_, 0)) {}
  Object& operator=(Object&& other) noexcept {
    std::swap(name_, other.name_);
    return *this;
  }
  ~Object() {
    if (name_ != 0) {
      Delete(1, &name_);
    }
  }

  [[nodiscard]] GLuint name() const { return name_; }
  // Leaves the object to its share group.
  GLuint abandon() { return std::exchange(name_, 0); }

 private:
  GLuint name_ = 0;
};

using BufferName = Object<glGenBuffers, glDeleteBuffers>;
using FramebufferName = Object<glGenFramebuffers, glDeleteFramebuffers>;
using MemoryName = Object<glCreateMemoryObjectsEXT, glDeleteMemoryObjectsEXT>;
using QueryName = Object<glGenQueries, glDeleteQueries>;
using RenderbufferName = Object<glGenRenderbuffers, glDeleteRenderbuffers>;
using VertexArrayName = Object<glGenVertexArrays, glDeleteVertexArrays>;
using TextureName = Object<glGenTextures, glDeleteTextures>;

// Enables a capability until the scope ends.
class [[nodiscard]] Enabled {
 public:
  explicit Enabled(GLenum capability, bool wanted = true) : capability_(wanted ? capability : 0) {
    if (capability_ != 0) {
      glEnable(capability_);
    }
  }
  Enabled(const Enabled&) = delete;
  Enabled& operator=(const Enabled&) = delete;
  ~Enabled() {
    if (capability_ != 0) {
      glDisable(capability_);
    }
  }

 private:
  GLenum capability_;
};

}  // namespace interop::gl
