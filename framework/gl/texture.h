#pragma once

#include <array>
#include <map>
#include <optional>
#include <vector>

#include "format/ways.h"
#include "gl/memory_object.h"

namespace interop::gl {

// What an application leaves in place from frame to frame. It belongs to one context.
struct KeptBindings {
  GLuint unit = 0;  // of the object's own, for a texture or a uniform buffer
  std::optional<std::pair<std::size_t, std::size_t>> bound{};         // for a buffer, the range
  std::map<std::array<unsigned, 3>, FramebufferName> framebuffers{};  // by level, layer and slot
  std::map<std::pair<std::size_t, GLenum>, VertexArrayName> vertex_arrays{};  // by offset and type
  std::map<std::pair<std::size_t, std::size_t>, TextureName> texel_views{};   // by range
};

// How the ways reach a texture. By default each binds and attaches it anew.
struct Habits {
  KeptBindings* kept = nullptr;
  unsigned slot = 0;         // its colour attachment
  bool level_range = false;  // a level is sampled as the base level
};

class Texture;
using BeforeStorage = std::function<void(const Texture&)>;

class Texture {
 public:
  // An ordinary texture with storage of its own.
  Texture(Context& context, const ImageSpec& spec);
  // A texture in imported memory.
  Texture(Context& context, const ImageSpec& spec, const Storage& storage,
          const BeforeStorage& before = {});
  // Takes a texture that got its storage in some other way.
  Texture(Context& context, const ImageSpec& spec, TextureName name, GLenum target,
          bool imported = false);
  // A renderbuffer stands in for a texture wherever it is only attached or copied.
  Texture(Context& context, const ImageSpec& spec, RenderbufferName name);

  [[nodiscard]] Context& context() const { return *context_; }
  // For use in another context of the share group.
  void move_to(Context& context) { context_ = &context; }
  [[nodiscard]] const ImageSpec& spec() const { return spec_; }
  [[nodiscard]] GLuint name() const {
    return is_renderbuffer() ? renderbuffer_.name() : name_.name();
  }
  [[nodiscard]] bool is_renderbuffer() const { return target_ == GL_RENDERBUFFER; }
  [[nodiscard]] GLenum target() const { return target_; }
  // From a memory object, and so bound to act as an ordinary texture.
  [[nodiscard]] bool imported() const { return imported_; }

  // After it has been given other storage.
  void respecify(const ImageSpec& spec) { spec_ = spec; }
  // The driver chooses that of an EGL image. Skips the case if it cannot be asked.
  [[nodiscard]] GLenum internal_format() const;

  void bind() const { (is_renderbuffer() ? glBindRenderbuffer : glBindTexture)(target_, name()); }
  // Binds, and makes every level complete for a sampler with GL_NEAREST or GL_LINEAR.
  void bind_for_sampling(GLenum filter = GL_NEAREST) const;

  Habits habits;

 private:
  Context* context_;
  ImageSpec spec_;
  TextureName name_;
  RenderbufferName renderbuffer_{0};
  GLenum target_;
  bool imported_;
};

GLenum target_of(const ImageSpec& spec);

// Calls the one glTex*StorageMem*EXT that suits `spec`, and leaves any error pending.
void give_storage(GLuint texture, const ImageSpec& spec, const Storage& storage);

// A view of one level and some layers of `texture`, in `format`. Skips the case without views.
Texture make_view(const Texture& texture, const Format& format, unsigned level,
                  unsigned first_layer, unsigned layers);

inline constexpr std::string_view kNeedsViews =
    "GL4.3|ARB_texture_view|OES_texture_view|EXT_texture_view";
inline constexpr std::string_view kNeedsCopyImage =
    "GL4.3|ES3.2|ARB_copy_image|EXT_copy_image|OES_copy_image";

// What GL_TILING_TYPES_EXT lists, or nothing if the context refuses the query.
std::optional<std::vector<GLint>> query_tilings(Context& context, const ImageSpec& spec);

// Skip the case unless the context advertises such a texture, its tiling, or a use of its format.
void require_texture(Context& context, const ImageSpec& spec);
// Returns false if the context refuses the question, as GLES may for a texture target.
bool require_tiling(Context& context, const ImageSpec& spec);
// GL may store channels wider than their internal format says (OpenGL 4.6, section 8.5.1).
void require_channel_sizes(Context& context, const Format& format);
void require_use(const Context& context, const Format& format, Use use);

}  // namespace interop::gl
