#include "interop/dma_buf_image.h"

#include "drm/gbm.h"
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
    : GlImage(interop, spec, options_for_export(interop, modifier, options)), options_(options) {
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
  import_in_egl();
}

DmaBufImage::DmaBufImage(Interop& interop, const ImageSpec& spec, ExportedDmaBuf imported,
                         DmaBufOptions options)
    : GlImage(interop, spec, dma_buf_options(interop, imported.layout)),
      dma_buf(std::move(imported)),
      options_(std::move(options)) {
  vulkan::bind_dma_buf(vulkan(), dma_buf.fd);
  interop.step("Vulkan imports the dma-buf");
  import_in_egl();
}

const gl::EglImage& DmaBufImage::egl_image() {
  if (!egl_image_) {
    gl::ImageAttributes attributes = gl::dma_buf_attributes(
        dma_buf.fd.get(), options_.fourcc != 0 ? options_.fourcc : spec().format->drm_fourcc,
        spec().extent, dma_buf.layout);
    attributes.insert(options_.attributes.begin(), options_.attributes.end());
    egl_image_.emplace(interop().gl().display(), attributes);
  }
  return *egl_image_;
}

void DmaBufImage::import_in_egl() {
  facts_["modifier"] = drm::modifier_name(dma_buf.layout.modifier);
  interop().during("EGL imports the dma-buf", &facts_,
                   [&] { adopt(egl_image().to_texture(interop().gl(), spec(), options_.target)); });
  interop().step("EGL imports the dma-buf");
}

void DmaBufImage::add_to(Cargo& cargo) {
  GlImage::add_to(cargo);
  cargo.images.back().dma_buf = dma_buf.fd.get();
}

std::unique_ptr<DmaBufImage> DmaBufImage::allocated_by_gbm(Interop& interop, const ImageSpec& spec,
                                                           std::uint64_t modifier,
                                                           const DmaBufOptions& options) {
  const std::string& node = interop.rig().display().render_node();
  require(!node.empty() || interop.rig().gl_identity().software,
          "EGL names no render node for GBM");
  const auto buffer = drm::allocate_with_gbm(node, spec, modifier);
  // The third-party cases answer for a refusal.
  return skip_if_refused([&] {
    return std::make_unique<DmaBufImage>(
        interop, spec, ExportedDmaBuf{buffer->layout, buffer->fd.duplicate()}, options);
  });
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
