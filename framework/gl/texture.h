#pragma once

#include <optional>
#include <vector>

#include "format/ways.h"
#include "gl/memory_object.h"

namespace interop::gl {

class Texture {
 public:
  // An ordinary texture with storage of its own.
  Texture(Context& context, const ImageSpec& spec);
  // A texture in imported memory.
  Texture(Context& context, const ImageSpec& spec, const Storage& storage);
  // Takes a texture that got its storage in some other way.
  Texture(Context& context, const ImageSpec& spec, TextureName name, GLenum target);

  [[nodiscard]] Context& context() const { return context_; }
  [[nodiscard]] const ImageSpec& spec() const { return spec_; }
  [[nodiscard]] GLuint name() const { return name_.name(); }
  [[nodiscard]] GLenum target() const { return target_; }
  [[nodiscard]] bool imported() const { return imported_; }

  void bind() const { glBindTexture(target_, name()); }
  // Binds, and makes every level complete for a sampler with GL_NEAREST or GL_LINEAR.
  void bind_for_sampling(GLenum filter = GL_NEAREST) const;

 private:
  Context& context_;
  ImageSpec spec_;
  TextureName name_;
  GLenum target_;
  bool imported_;
};

GLenum target_of(const ImageSpec& spec);
GLenum to_gl(Tiling tiling);

// Calls the one glTex*StorageMem*EXT that suits `spec`, and leaves any error pending.
void give_storage(GLuint texture, const ImageSpec& spec, const Storage& storage);

// What GL_TILING_TYPES_EXT lists, or nothing if the context refuses the query.
std::optional<std::vector<GLint>> query_tilings(Context& context, const ImageSpec& spec);

// Skip the case unless the context advertises such a texture, its tiling, or a use of its format.
void require_texture(Context& context, const ImageSpec& spec);
void require_tiling(Context& context, const ImageSpec& spec);
void require_use(const Context& context, const Format& format, Use use);

// The formats of the suite's own textures. They do not depend on the user's table.
const Format& rgba32ui();
const Format& rgba8();

}  // namespace interop::gl
