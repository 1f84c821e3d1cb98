#include "interop/dma_buf_image.h"

#include "drm/modifier_name.h"
#include "vulkan/dma_buf.h"

namespace interop {
namespace {

vulkan::ImageOptions options_for_export(Interop& interop, std::uint64_t modifier,
                                        const DmaBufOptions& wanted) {
  if (interop.control()) {
    return {};
  }
  vulkan::ImageOptions options = dma_buf_options(interop, {.modifier = modifier});
  options.other_modifiers = wanted.other_modifiers;
  options.storage = wanted.storage;
  return options;
}

}  // namespace

vulkan::ImageOptions dma_buf_options(Interop& interop, const DmaBufLayout& layout) {
  interop.require_sharing();
  if (!is_fence(interop.method())) {
    interop.choose(Method::host_wait);
  }
  return {.sharing = vulkan::kDmaBuf, .dma_buf = layout};
}

ExportedDmaBuf allocate_dma_buf(vulkan::Image& image, const std::vector<std::uint64_t>& modifiers) {
  vulkan::Needs needs = image.needs();
  needs.dedicated_preferred = true;  // EGL is told nothing of an offset in the allocation
  const auto memory = std::make_shared<vulkan::Memory>(
      image.device(), vulkan::memory_for(image.device(), needs, vulkan::kDmaBuf));
  image.bind(memory);
  return {vulkan::layout_of(image, modifiers), memory->export_fd()};
}

DmaBufImage::DmaBufImage(Interop& interop, const ImageSpec& spec, std::uint64_t modifier,
                         const DmaBufOptions& options)
    : GlImage(interop, spec, options_for_export(interop, modifier, options)) {
  gl::Context& context = interop.gl();
  if (interop.control()) {
    vulkan().allocate();
    gl::require_texture(context, spec);
    adopt({context, spec});
    return;
  }
  std::vector<std::uint64_t> offered = options.other_modifiers;
  offered.push_back(modifier);
  dma_buf = allocate_dma_buf(vulkan(), offered);
  import_in_egl(options);
}

DmaBufImage::DmaBufImage(Interop& interop, const ImageSpec& spec, ExportedDmaBuf imported)
    : GlImage(interop, spec, dma_buf_options(interop, imported.layout)),
      dma_buf(std::move(imported)) {
  vulkan::bind_dma_buf(vulkan(), dma_buf.fd);
  interop.step("Vulkan imports the dma-buf");
  import_in_egl({});
}

void DmaBufImage::import_in_egl(const DmaBufOptions& options) {
  gl::Context& context = interop().gl();
  gl::ImageAttributes attributes = gl::dma_buf_attributes(
      dma_buf.fd.get(), options.fourcc != 0 ? options.fourcc : spec().format->drm_fourcc,
      spec().extent, dma_buf.layout);
  attributes.insert(options.attributes.begin(), options.attributes.end());
  facts_["modifier"] = drm::modifier_name(dma_buf.layout.modifier);
  interop().during("EGL imports the dma-buf", &facts_, [&] {
    adopt(egl_image_.emplace(context.display(), attributes)
              .to_texture(context, spec(), options.target));
  });
  interop().step("EGL imports the dma-buf");
}

void DmaBufImage::add_to(Cargo& cargo) {
  GlImage::add_to(cargo);
  cargo.images.back().dma_buf = dma_buf.fd.get();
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
  const std::string choice =
      "GL exports with the modifier " + drm::modifier_name(exported.layout.modifier);
  interop.step(choice);
  interop.note(choice);
  return std::unique_ptr<DmaBufImage>(
      new DmaBufImage(interop, std::move(texture), std::move(image), std::move(exported)));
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
