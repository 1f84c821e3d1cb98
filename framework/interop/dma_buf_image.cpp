#include "interop/dma_buf_image.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "vulkan/dma_buf.h"

namespace interop {

std::vector<std::uint64_t> common_modifiers(Interop& interop, const Format& format,
                                            std::uint32_t fourcc, gl::ImageTarget target) {
  const auto in_vulkan =
      vulkan::list_modifiers(interop.vulkan(), static_cast<vk::Format>(format.vk_format));
  std::vector<std::uint64_t> common;
  for (const gl::Modifier modifier : gl::list_modifiers(interop.rig().display(), fourcc)) {
    if ((!modifier.external_only || target == gl::ImageTarget::external) &&
        std::ranges::count(in_vulkan, modifier.value,
                           &vk::DrmFormatModifierPropertiesEXT::drmFormatModifier) != 0) {
      common.push_back(modifier.value);
    }
  }
  require(!common.empty(), "{} lists no modifier for {}{}", in_vulkan.empty() ? "Vulkan" : "EGL",
          format.name, in_vulkan.empty() ? "" : " that Vulkan has and this target takes");
  return common;
}

std::vector<std::uint64_t> common_modifiers(Interop& interop, const Format& format) {
  return common_modifiers(interop, format, format.drm_fourcc, gl::ImageTarget::texture_2d);
}

void for_each_modifier(Interop& interop, const std::vector<std::uint64_t>& modifiers,
                       const std::function<void(std::uint64_t)>& body) {
  std::vector<std::uint64_t> tried;
  std::string last_reason;
  for (const std::uint64_t modifier : modifiers) {
    try {
      interop.step(fmt::format("with the modifier {:#x}", modifier));
      body(modifier);
      tried.push_back(modifier);
    } catch (const Skip& skip) {
      last_reason = skip.what();
      interop.note(fmt::format("Left out the modifier {:#x}: {}", modifier, last_reason));
    }
  }
  require(!tried.empty(), "{}", last_reason);
  interop.note(fmt::format("Modifiers tried: {:#x}", fmt::join(tried, ", ")));
}

vulkan::ImageOptions dma_buf_options(Interop& interop, const DmaBufLayout& layout) {
  interop.require_sharing();
  if (!is_fence(interop.method())) {
    interop.choose(Method::host_wait);
  }
  return {.sharing = vulkan::kDmaBuf, .dma_buf = layout};
}

ExportedDmaBuf allocate_dma_buf(vulkan::Image& image, std::uint64_t modifier) {
  vulkan::Needs needs = image.needs();
  needs.dedicated_preferred = true;  // EGL is told nothing of an offset in the allocation
  const auto memory = std::make_shared<vulkan::Memory>(
      image.device(), vulkan::memory_for(image.device(), needs, vulkan::kDmaBuf));
  image.bind(memory);
  return {vulkan::layout_of(image, modifier), memory->export_fd()};
}

DmaBufImage::DmaBufImage(Interop& interop, const ImageSpec& spec, std::uint64_t modifier,
                         gl::ImageTarget target)
    : GlImage(interop, spec,
              interop.control() ? vulkan::ImageOptions{}
                                : dma_buf_options(interop, {.modifier = modifier})) {
  gl::Context& context = interop.gl();
  if (interop.control()) {
    vulkan().allocate();
    gl::require_texture(context, spec);
    adopt({context, spec});
    return;
  }
  dma_buf = allocate_dma_buf(vulkan(), modifier);
  egl_image_.emplace(context.display(),
                     gl::dma_buf_attributes(dma_buf.fd.get(), spec.format->drm_fourcc, spec.extent,
                                            dma_buf.layout));
  adopt(egl_image_->to_texture(context, spec, target));
  interop.step("EGL imports the dma-buf");
}

std::unique_ptr<DmaBufImage> DmaBufImage::exported_by_gl(Interop& interop, const ImageSpec& spec) {
  vulkan::list_modifiers(interop.vulkan(), static_cast<vk::Format>(spec.format->vk_format));
  gl::require_texture(interop.gl(), spec);
  gl::Texture texture(interop.gl(), spec);
  gl::EglImage image(texture);
  gl::EglImage::Export exported = image.export_dma_buf();
  require(exported.fourcc == spec.format->drm_fourcc,
          "EGL exports GL_{} as the fourcc {:#x}, which is not {}'s", spec.format->gl.name,
          exported.fourcc, spec.format->name);
  interop.note(fmt::format("Modifiers tried: {:#x}", exported.layout.modifier));
  try {
    return std::unique_ptr<DmaBufImage>(
        new DmaBufImage(interop, std::move(texture), std::move(image), std::move(exported)));
  } catch (const vk::InvalidDrmFormatModifierPlaneLayoutEXTError&) {
    throw Failure("Vulkan refused the plane layout that EGL exported");
  }
}

DmaBufImage::DmaBufImage(Interop& interop, gl::Texture texture, gl::EglImage image,
                         gl::EglImage::Export exported)
    : GlImage(interop, texture.spec(), dma_buf_options(interop, exported.layout)),
      dma_buf{exported.layout, std::move(exported.fd)},
      egl_image_(std::move(image)) {
  vulkan::bind_dma_buf(vulkan(), dma_buf.fd);
  adopt(std::move(texture));
  interop.step("Vulkan imports the dma-buf");
}

}  // namespace interop
