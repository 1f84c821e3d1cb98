#include "gl/egl_image.h"

#include <sys/stat.h>

#include <algorithm>

#include "base/errors.h"

namespace interop::gl {
namespace {

// For each plane: its descriptor, offset, pitch, and the low and high halves of the modifier.
constexpr std::array<std::array<EGLint, 5>, 4> kPlaneAttributes{{
    {EGL_DMA_BUF_PLANE0_FD_EXT, EGL_DMA_BUF_PLANE0_OFFSET_EXT, EGL_DMA_BUF_PLANE0_PITCH_EXT,
     EGL_DMA_BUF_PLANE0_MODIFIER_LO_EXT, EGL_DMA_BUF_PLANE0_MODIFIER_HI_EXT},
    {EGL_DMA_BUF_PLANE1_FD_EXT, EGL_DMA_BUF_PLANE1_OFFSET_EXT, EGL_DMA_BUF_PLANE1_PITCH_EXT,
     EGL_DMA_BUF_PLANE1_MODIFIER_LO_EXT, EGL_DMA_BUF_PLANE1_MODIFIER_HI_EXT},
    {EGL_DMA_BUF_PLANE2_FD_EXT, EGL_DMA_BUF_PLANE2_OFFSET_EXT, EGL_DMA_BUF_PLANE2_PITCH_EXT,
     EGL_DMA_BUF_PLANE2_MODIFIER_LO_EXT, EGL_DMA_BUF_PLANE2_MODIFIER_HI_EXT},
    {EGL_DMA_BUF_PLANE3_FD_EXT, EGL_DMA_BUF_PLANE3_OFFSET_EXT, EGL_DMA_BUF_PLANE3_PITCH_EXT,
     EGL_DMA_BUF_PLANE3_MODIFIER_LO_EXT, EGL_DMA_BUF_PLANE3_MODIFIER_HI_EXT},
}};

bool lists_format(const Display& display, std::uint32_t fourcc) {
  EGLint count = 0;
  check(eglQueryDmaBufFormatsEXT(display.handle(), 0, nullptr, &count) == EGL_TRUE,
        "eglQueryDmaBufFormatsEXT failed");
  std::vector<EGLint> formats(count);
  eglQueryDmaBufFormatsEXT(display.handle(), count, formats.data(), &count);
  return std::ranges::count(formats, static_cast<EGLint>(fourcc)) != 0;
}

bool same_file(int a, int b) {
  struct stat first {};
  struct stat second {};
  return fstat(a, &first) == 0 && fstat(b, &second) == 0 && first.st_ino == second.st_ino;
}

}  // namespace

std::vector<Modifier> list_modifiers(const Display& display, std::uint32_t fourcc) {
  display.require("EGL_EXT_image_dma_buf_import");
  display.require("EGL_EXT_image_dma_buf_import_modifiers");
  if (!lists_format(display, fourcc)) {
    return {};
  }
  EGLint count = 0;
  const auto query = [&](EGLuint64KHR* values, EGLBoolean* external_only) {
    check(eglQueryDmaBufModifiersEXT(display.handle(), static_cast<EGLint>(fourcc), count, values,
                                     external_only, &count) == EGL_TRUE,
          "eglQueryDmaBufModifiersEXT failed for a format that EGL lists");
  };
  query(nullptr, nullptr);
  std::vector<EGLuint64KHR> values(count);
  std::vector<EGLBoolean> external_only(count);
  query(values.data(), external_only.data());
  std::vector<Modifier> modifiers(values.size());
  std::ranges::transform(values, external_only, modifiers.begin(),
                         [](EGLuint64KHR value, EGLBoolean only) {
                           return Modifier{value, only != EGL_FALSE};
                         });
  return modifiers;
}

bool may_import(const Display& display, std::uint32_t fourcc) {
  display.require("EGL_EXT_image_dma_buf_import");
  return !display.has("EGL_EXT_image_dma_buf_import_modifiers") || lists_format(display, fourcc);
}

ImageAttributes dma_buf_attributes(int fd, std::uint32_t fourcc, Extent extent,
                                   const DmaBufLayout& layout) {
  return dma_buf_attributes({fd, fd, fd, fd}, fourcc, extent, layout);
}

ImageAttributes dma_buf_attributes(const std::array<int, 4>& fds, std::uint32_t fourcc,
                                   Extent extent, const DmaBufLayout& layout) {
  const std::size_t said = layout.modifier == DmaBufLayout::kImplicit ? 3 : 5;
  // Unless it is preserved, an import leaves the contents undefined (EGL_KHR_image_base, 2.5.1).
  ImageAttributes attributes{{EGL_WIDTH, extent.width},
                             {EGL_HEIGHT, extent.height},
                             {EGL_LINUX_DRM_FOURCC_EXT, fourcc},
                             {EGL_IMAGE_PRESERVED_KHR, EGL_TRUE}};
  for (unsigned plane = 0; plane < layout.plane_count; ++plane) {
    const std::array<std::uint64_t, 5> values{
        static_cast<std::uint64_t>(fds.at(plane)), layout.planes.at(plane).offset,
        layout.planes.at(plane).pitch, layout.modifier, layout.modifier >> 32};
    for (std::size_t i = 0; i < said; ++i) {
      attributes[kPlaneAttributes.at(plane)[i]] = static_cast<EGLint>(values[i]);
    }
  }
  return attributes;
}

EglImage::EglImage(const Display& display, const ImageAttributes& attributes,
                   EGLClientBuffer must_be_null)
    : image_(nullptr, {display.handle()}) {
  std::vector<EGLint> list;
  for (const auto& [name, value] : attributes) {
    list.insert(list.end(), {name, value});
  }
  list.push_back(EGL_NONE);
  image_.reset(eglCreateImageKHR(display.handle(), EGL_NO_CONTEXT, EGL_LINUX_DMA_BUF_EXT,
                                 must_be_null, list.data()));
  error_ = eglGetError();
  check((image_ != nullptr) == (error_ == EGL_SUCCESS), "eglCreateImageKHR gave {} image, with {}",
        image_ ? "an" : "no", egl_error_name(error_));
}

EglImage::EglImage(const Texture& texture)
    : image_(nullptr, {texture.context().display().handle()}) {
  const Display& display = texture.context().display();
  display.require("EGL_KHR_gl_texture_2D_image");
  display.require("EGL_MESA_image_dma_buf_export");
  texture.bind_for_sampling();
  // NOLINTNEXTLINE(performance-no-int-to-ptr): EGL takes the name as a pointer
  auto* name = reinterpret_cast<EGLClientBuffer>(std::uintptr_t{texture.name()});
  image_.reset(eglCreateImageKHR(display.handle(), eglGetCurrentContext(), EGL_GL_TEXTURE_2D_KHR,
                                 name, nullptr));
  // Nothing lists the formats that can become images.
  require(image_ != nullptr, "EGL makes no image of a GL_{} texture ({})",
          texture.spec().format->gl.name, egl_error_name(eglGetError()));
}

Texture EglImage::to_texture(Context& context, const ImageSpec& spec, ImageTarget target) const {
  const GLenum gl_target =
      target == ImageTarget::external ? GL_TEXTURE_EXTERNAL_OES : GL_TEXTURE_2D;
  Texture texture = target == ImageTarget::renderbuffer
                        ? Texture(context, spec, RenderbufferName())
                        : Texture(context, spec, TextureName(), gl_target);
  give_to(texture, target);
  return texture;
}

void EglImage::give_to(Texture& texture, ImageTarget target) const {
  if (image_ == nullptr) {
    throw Refusal("EGL", egl_error_name(error_),
                  say("importing a dma-buf that is {} raised {}", to_string(texture.spec()),
                      egl_error_name(error_)));
  }
  Context& context = texture.context();
  constexpr std::array kNeeds{"OES_EGL_image", "EXT_EGL_image_storage",
                              "OES_EGL_image_external_essl3", "OES_EGL_image"};
  context.require(kNeeds.at(static_cast<std::size_t>(target)), "textures from EGL images");
  texture.bind();
  if (target == ImageTarget::texture_storage) {
    glEGLImageTargetTexStorageEXT(texture.target(), image_.get(), nullptr);
  } else if (target == ImageTarget::renderbuffer) {
    glEGLImageTargetRenderbufferStorageOES(texture.target(), image_.get());
  } else {
    glEGLImageTargetTexture2DOES(texture.target(), image_.get());
  }
  const GLenum error = context.take_error();
  if (error == GL_INVALID_OPERATION && texture.is_renderbuffer()) {
    throw Declined(say("{} makes no renderbuffer of the image", name_of(context.api())));
  }
  if (error == GL_INVALID_OPERATION) {
    throw Refusal("GL", error_name(error),
                  say("giving the EGL image to a texture raised {}", error_name(error)));
  }
  check(error == GL_NO_ERROR, "giving the EGL image to a {} raised {}",
        texture.is_renderbuffer() ? "renderbuffer" : "texture", error_name(error));
}

EglImage::Export EglImage::export_dma_buf() const {
  EGLDisplay display = image_.get_deleter().display;
  int fourcc = 0;
  int planes = 0;
  std::array<EGLuint64KHR, 4> modifiers{};
  // Nor does anything list the formats that can be exported.
  require(eglExportDMABUFImageQueryMESA(display, image_.get(), &fourcc, &planes,
                                        modifiers.data()) == EGL_TRUE,
          "EGL cannot export the image ({})", egl_error_name(eglGetError()));
  require(modifiers[0] != DmaBufLayout::kImplicit,
          "EGL exports the image without an explicit modifier");
  check(planes >= 1 && planes <= 4, "eglExportDMABUFImageQueryMESA reports {} planes", planes);

  std::array<int, 4> numbers{-1, -1, -1, -1};
  std::array<EGLint, 4> pitches{};
  std::array<EGLint, 4> offsets{};
  const EGLBoolean exported = eglExportDMABUFImageMESA(display, image_.get(), numbers.data(),
                                                       pitches.data(), offsets.data());
  std::array<UniqueFd, 4> fds{UniqueFd(numbers[0]), UniqueFd(numbers[1]), UniqueFd(numbers[2]),
                              UniqueFd(numbers[3])};
  check(exported == EGL_TRUE && is_open(numbers[0]),
        "eglExportDMABUFImageMESA gave no descriptor, though the query succeeded");
  Export result{static_cast<std::uint32_t>(fourcc),
                {modifiers[0], static_cast<unsigned>(planes)},
                std::move(fds[0])};
  for (int i = 0; i < planes; ++i) {
    require(numbers.at(i) < 0 || same_file(numbers.at(i), numbers[0]),
            "EGL exports the planes in several buffers");
    result.layout.planes.at(i) = {static_cast<std::uint64_t>(offsets.at(i)),
                                  static_cast<std::uint64_t>(pitches.at(i))};
  }
  return result;
}

}  // namespace interop::gl
