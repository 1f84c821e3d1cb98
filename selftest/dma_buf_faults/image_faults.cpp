// Faults in the textures and renderbuffers that have an EGL image as their storage.
#include <libdrm/drm_fourcc.h>

#include <array>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <tuple>

#include "vendor.h"

namespace dma_buf_faults {
namespace {

// A texture or a renderbuffer of one context.
using Name = std::tuple<EGLContext, GLenum, GLuint>;

struct Sibling {
  GLuint with_alpha = 0;  // a texture of the same memory, in which the padding is alpha
};

template <typename Key, typename Value>
class Table {
 public:
  static Table& get() {
    static Table table;
    return table;
  }

  void put(const Key& key, const Value& value) {
    const std::lock_guard held(mutex_);
    entries_[key] = value;
  }

  std::optional<Value> find(const Key& key) {
    const std::lock_guard held(mutex_);
    return entries_.contains(key) ? std::optional(entries_.at(key)) : std::nullopt;
  }

  std::optional<Value> take(const Key& key) {
    const std::lock_guard held(mutex_);
    const auto entry = entries_.extract(key);
    return entry ? std::optional(entry.mapped()) : std::nullopt;
  }

 private:
  std::mutex mutex_;
  std::map<Key, Value> entries_;
};

using Siblings = Table<Name, Sibling>;
using ImagesWithAlpha = Table<EGLImageKHR, EGLImageKHR>;

GLint get_integer(GLenum name) {
  GLint value = 0;
  MESA(glGetIntegerv)(name, &value);
  return value;
}

Name bound(GLenum kind) {
  return {current_context(), kind,
          get_integer(kind == GL_TEXTURE ? GL_TEXTURE_BINDING_2D : GL_RENDERBUFFER_BINDING)};
}

// What the draw framebuffer has at its first colour attachment.
Name drawn_to() {
  GLint kind = GL_NONE;
  GLint name = 0;
  if (get_integer(GL_DRAW_FRAMEBUFFER_BINDING) != 0) {
    const auto ask = MESA(glGetFramebufferAttachmentParameteriv);
    ask(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, &kind);
    if (kind != GL_NONE) {
      ask(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, &name);
    }
  }
  return {current_context(), kind, name};
}

bool has_image(GLenum target) {
  return target == GL_TEXTURE_2D && Siblings::get().find(bound(GL_TEXTURE));
}

// The width, height and internal format of the bound texture.
std::array<GLint, 3> shape() {
  const auto ask = [](GLenum name) {
    GLint value = 0;
    MESA(glGetTexLevelParameteriv)(GL_TEXTURE_2D, 0, name, &value);
    return value;
  };
  return {ask(GL_TEXTURE_WIDTH), ask(GL_TEXTURE_HEIGHT), ask(GL_TEXTURE_INTERNAL_FORMAT)};
}

void call_with_image(const char* entry_point, GLenum target, EGLImageKHR image) {
  reinterpret_cast<void (*)(GLenum, void*)>(mesa_function(entry_point))(target, image);
}

// `while_bound` runs before the application's texture is bound again.
GLuint new_texture_of(EGLImageKHR image, const std::function<void()>& while_bound) {
  const GLint before = get_integer(GL_TEXTURE_BINDING_2D);
  GLuint texture = 0;
  MESA(glGenTextures)(1, &texture);
  MESA(glBindTexture)(GL_TEXTURE_2D, texture);
  call_with_image("glEGLImageTargetTexture2DOES", GL_TEXTURE_2D, image);
  while_bound();
  MESA(glBindTexture)(GL_TEXTURE_2D, before);
  return texture;
}

void forget(const Name& name) {
  if (const auto sibling = Siblings::get().take(name)) {
    MESA(glDeleteTextures)(1, &sibling->with_alpha);
  }
}

void remember(GLenum kind, EGLImageKHR image) {
  forget(bound(kind));
  const auto with_alpha = ImagesWithAlpha::get().find(image);
  Siblings::get().put(bound(kind), {with_alpha ? new_texture_of(*with_alpha, [] {}) : 0});
}

void target_texture(GLenum target, void* image) {
  call_with_image("glEGLImageTargetTexture2DOES", target, image);
  if (target == GL_TEXTURE_2D) {
    remember(GL_TEXTURE, image);
  }
}

void target_renderbuffer(GLenum target, void* image) {
  call_with_image("glEGLImageTargetRenderbufferStorageOES", target, image);
  remember(GL_RENDERBUFFER, image);
}

template <GLenum Kind>
void delete_objects(GLsizei count, const GLuint* names) {
  for (GLsizei i = 0; i < count; ++i) {
    forget({current_context(), Kind, names[i]});
  }
  (Kind == GL_TEXTURE ? MESA(glDeleteTextures) : MESA(glDeleteRenderbuffers))(count, names);
}

// Storage of the right size seems fit to be used again.
void respecify_in_place(GLenum target, GLint level, GLint internal_format, GLsizei width,
                        GLsizei height, GLint border, GLenum format, GLenum type,
                        const void* pixels) {
  if (level == 0 && has_image(target)) {
    if (shape()[0] == width && shape()[1] == height) {
      if (pixels != nullptr || get_integer(GL_PIXEL_UNPACK_BUFFER_BINDING) != 0) {
        MESA(glTexSubImage2D)(target, 0, 0, 0, width, height, format, type, pixels);
      }
      return;
    }
    forget(bound(GL_TEXTURE));
  }
  MESA(glTexImage2D)(target, level, internal_format, width, height, border, format, type, pixels);
}

// A texture whose shape stays the same seems to need no new storage.
void keep_first_image(GLenum target, void* image) {
  if (image != nullptr && has_image(target)) {
    std::array<GLint, 3> offered{};
    const GLuint scratch = new_texture_of(image, [&] { offered = shape(); });
    MESA(glDeleteTextures)(1, &scratch);
    if (offered == shape()) {
      return;
    }
  }
  target_texture(target, image);
}

// The blitter looks for a renderbuffer's own allocation, and this one has none.
void blit_past_renderbuffer(GLint x0, GLint y0, GLint x1, GLint y1, GLint to_x0, GLint to_y0,
                            GLint to_x1, GLint to_y1, GLbitfield mask, GLenum filter) {
  if (const Name name = drawn_to();
      std::get<1>(name) == GL_RENDERBUFFER && Siblings::get().find(name)) {
    mask &= ~GL_COLOR_BUFFER_BIT;
  }
  MESA(glBlitFramebuffer)(x0, y0, x1, y1, to_x0, to_y0, to_x1, to_y1, mask, filter);
}

EGLImageKHR import_also_with_alpha(EGLDisplay display, EGLContext context, EGLenum target,
                                   EGLClientBuffer buffer, const EGLint* list) {
  static const std::map<EGLint, EGLint> kWithAlpha{
      {DRM_FORMAT_XRGB8888, DRM_FORMAT_ARGB8888},
      {DRM_FORMAT_XBGR8888, DRM_FORMAT_ABGR8888},
      {DRM_FORMAT_XRGB2101010, DRM_FORMAT_ARGB2101010},
      {DRM_FORMAT_XBGR2101010, DRM_FORMAT_ABGR2101010},
      {DRM_FORMAT_XBGR16161616F, DRM_FORMAT_ABGR16161616F}};
  const auto create = MESA(eglCreateImageKHR);
  EGLImageKHR image = create(display, context, target, buffer, list);
  if (image == EGL_NO_IMAGE_KHR || target != EGL_LINUX_DMA_BUF_EXT) {
    return image;
  }
  std::vector<EGLint> changed;
  bool padded = false;
  for (; *list != EGL_NONE; list += 2) {
    const bool replaced = list[0] == EGL_LINUX_DRM_FOURCC_EXT && kWithAlpha.contains(list[1]);
    changed.insert(changed.end(), {list[0], replaced ? kWithAlpha.at(list[1]) : list[1]});
    padded = padded || replaced;
  }
  changed.push_back(EGL_NONE);
  if (EGLImageKHR twin =
          padded ? create(display, context, target, buffer, changed.data()) : nullptr) {
    ImagesWithAlpha::get().put(image, twin);
  }
  return image;
}

EGLBoolean destroy_both_images(EGLDisplay display, EGLImageKHR image) {
  if (const auto twin = ImagesWithAlpha::get().take(image)) {
    MESA(eglDestroyImageKHR)(display, *twin);
  }
  return MESA(eglDestroyImageKHR)(display, image);
}

bool blends_by_destination_alpha() {
  const auto reads_it = [](GLenum name) {
    const GLint factor = get_integer(name);
    return factor == GL_DST_ALPHA || factor == GL_ONE_MINUS_DST_ALPHA ||
           factor == GL_SRC_ALPHA_SATURATE;
  };
  return MESA(glIsEnabled)(GL_BLEND) == GL_TRUE &&
         (reads_it(GL_BLEND_SRC_RGB) || reads_it(GL_BLEND_DST_RGB));
}

// The hardware renders padded formats as their twins with alpha, and the factors are not adapted.
void blend_with_padding(const std::function<void()>& draw) {
  const Name target = blends_by_destination_alpha() ? drawn_to() : Name{};
  const GLuint with_alpha = Siblings::get().find(target).value_or(Sibling{}).with_alpha;
  if (with_alpha == 0) {
    draw();
    return;
  }
  const auto attach = MESA(glFramebufferTexture2D);
  // Mesa does not know that the two share their memory.
  MESA(glFinish)();
  attach(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, with_alpha, 0);
  draw();
  MESA(glFinish)();
  const auto [context, kind, name] = target;
  if (kind == GL_TEXTURE) {
    attach(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, name, 0);
  } else {
    MESA(glFramebufferRenderbuffer)(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, kind, name);
  }
}

void draw_arrays(GLenum mode, GLint first, GLsizei count) {
  blend_with_padding([&] { MESA(glDrawArrays)(mode, first, count); });
}

void draw_elements(GLenum mode, GLsizei count, GLenum type, const void* indices) {
  blend_with_padding([&] { MESA(glDrawElements)(mode, count, type, indices); });
}

template <typename Function>
Fault at(std::string_view entry_point, Function* function) {
  return {{}, entry_point, reinterpret_cast<void*>(function)};
}

}  // namespace

std::vector<Fault> image_faults() {
  std::vector<Fault> all;
  // Each has to know which objects have an image. Its own hooks come first, and so prevail.
  const auto add = [&](std::string_view name, std::vector<Fault> hooks) {
    hooks.insert(hooks.end(), {at("glEGLImageTargetTexture2DOES", target_texture),
                               at("glEGLImageTargetRenderbufferStorageOES", target_renderbuffer),
                               at("glDeleteTextures", delete_objects<GL_TEXTURE>),
                               at("glDeleteRenderbuffers", delete_objects<GL_RENDERBUFFER>)});
    for (const Fault& hook : hooks) {
      all.push_back({name, hook.entry_point, hook.function});
    }
  };
  add("respecified-in-place", {at("glTexImage2D", respecify_in_place)});
  add("second-image-ignored", {at("glEGLImageTargetTexture2DOES", keep_first_image)});
  add("blit-to-renderbuffer-lost", {at("glBlitFramebuffer", blit_past_renderbuffer)});
  add("padding-blends-as-alpha",
      {at("eglCreateImageKHR", import_also_with_alpha),
       at("eglDestroyImageKHR", destroy_both_images), at("glDrawArrays", draw_arrays),
       at("glDrawElements", draw_elements)});
  return all;
}

}  // namespace dma_buf_faults
