#include "sequences/dma_bufs.h"

#include <algorithm>

#include "drm/modifier_name.h"

namespace interop::sequences {
namespace {

std::uint32_t fourcc_of(const Declaration& declared) {
  return declared.padded() ? declared.spec.format->padded_fourcc : declared.spec.format->drm_fourcc;
}

std::vector<std::uint64_t> modifiers_of(Interop& interop, const Declaration& declared) {
  return common_modifiers(interop, *declared.spec.format, fourcc_of(declared),
                          target_of(declared.dma_buf.value()));
}

std::uint64_t choose_modifier(Interop& interop, const Declaration& declared,
                              std::optional<std::uint64_t> wished) {
  const DmaBuf& dma_buf = declared.dma_buf.value();
  const std::vector<std::uint64_t> common = modifiers_of(interop, declared);
  if (dma_buf.modifier) {
    require(std::ranges::count(common, *dma_buf.modifier) != 0,
            "the two sides do not both list the modifier {}",
            drm::modifier_name(*dma_buf.modifier));
    return *dma_buf.modifier;
  }
  if (wished && !dma_buf.one_modifier && std::ranges::count(common, *wished) != 0) {
    return *wished;
  }
  const auto tiled = std::ranges::find_if(
      common, [](std::uint64_t each) { return each != DmaBufLayout::kLinear; });
  return tiled != common.end() ? *tiled : common.front();
}

}  // namespace

gl::ImageTarget target_of(const DmaBuf& dma_buf) {
  constexpr std::array kTargets{gl::ImageTarget::texture_2d, gl::ImageTarget::texture_storage,
                                gl::ImageTarget::renderbuffer};
  return dma_buf.immutable() ? gl::ImageTarget::texture_storage
                             : kTargets.at(static_cast<std::size_t>(dma_buf.as));
}

void for_each_open_modifier(Interop& interop, const Script& script,
                            const std::function<void(std::optional<std::uint64_t>)>& body) {
  const auto open = std::ranges::find_if(script.steps, [](const Step& step) {
    const std::optional<DmaBuf>& dma_buf = step.declared.dma_buf;
    return dma_buf && !dma_buf->modifier && !dma_buf->one_modifier &&
           dma_buf->by != DmaBuf::Allocator::gl;
  });
  if (open == script.steps.end() || interop.control()) {
    body(std::nullopt);
  } else {
    for_each_modifier(interop, modifiers_of(interop, open->declared), body);
  }
}

std::unique_ptr<DmaBufImage> make_dma_buf(Interop& interop, const Declaration& declared,
                                          const DmaBufWishes& wishes) {
  const DmaBuf& dma_buf = declared.dma_buf.value();
  ImageSpec spec = declared.spec;
  spec.tiling = Tiling::modifier;
  if (interop.control()) {
    return std::make_unique<DmaBufImage>(interop, spec, DmaBufLayout::kLinear);
  }
  if (dma_buf.by == DmaBuf::Allocator::gl) {
    auto image = DmaBufImage::exported_by_gl(interop, spec);
    image->hand_to_vulkan();
    return image;
  }
  const std::uint64_t modifier = choose_modifier(interop, declared, wishes.modifier);
  const DmaBufOptions options{
      .target = target_of(dma_buf), .fourcc = fourcc_of(declared), .storage = wishes.storage};
  if (dma_buf.by == DmaBuf::Allocator::gbm) {
    return DmaBufImage::allocated_by_gbm(interop, spec, modifier, options);
  }
  const auto make = [&] { return std::make_unique<DmaBufImage>(interop, spec, modifier, options); };
  // Whether a fourcc has a sized format is the driver's choice, which `sample/storage` reports.
  return dma_buf.immutable() ? skip_if_refused(make) : make();
}

}  // namespace interop::sequences
