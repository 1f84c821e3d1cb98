#include "interop/shared_image.h"

#include "base/errors.h"
#include "format/bit_order.h"
#include "gl/on_purpose.h"
#include "interop/premises.h"

namespace interop {
namespace {

vulkan::ImageOptions options_for_gl(Interop& interop, const ImageSpec& spec,
                                    const vulkan::Creation& creation) {
  const vulkan::Sharing sharing = opaque_sharing(interop);
  gl::require_texture(interop.gl(), spec);
  if (spec.format->plain() && spec.format->layout().channels.front().bits < 8) {
    gl::require_channel_sizes(interop.gl(), *spec.format);
  }
  const bool has_views = interop.gl().meets(gl::kNeedsViews);
  return {.sharing = sharing,
          .mutable_format = has_views,
          .creation = interop.control() && is_an_applications(creation) ? &vulkan::kAsSpecified
                                                                        : &creation};
}

}  // namespace

SharedImage::SharedImage(Interop& interop, const ImageSpec& spec, const ShareOptions& options,
                         AnyBitOrder /*tag*/)
    : GlImage(interop, spec, options_for_gl(interop, spec, *options.creation)),
      entry_points_(options.entry_points),
      by_an_application_(is_an_applications(*options.creation)) {
  // Only now, since what is not advertised needs no experiment.
  const bool tiling_confirmed = require_listed_tiling(interop, spec);
  rest_on_texel_width(interop, *spec.format, spec.tiling);
  if (!tiling_confirmed) {
    rest_on_linear_tiling(interop, *spec.format);
  }
  rest_on_handover(interop, spec.format, spec.samples);
  rest_on_creation(interop, *spec.format, spec.tiling, *options.creation);
  interop.turn_to(&facts_);  // after any experiment
  if (options.stage >= Stage::bound) {
    bind(Allocation::for_object(interop, vulkan().needs()));
  }
  if (options.stage == Stage::imported) {
    import();
  }
}

SharedImage::SharedImage(Interop& interop, const ImageSpec& spec, const ShareOptions& options)
    : SharedImage(interop, spec, options, AnyBitOrder{}) {
  if (spec.format->open_bit_order && !interop.control()) {
    require_bit_order();
  }
}

void SharedImage::require_bit_order() {
  SharedImage probe(interop(), {.format = spec().format, .tiling = spec().tiling}, {},
                    AnyBitOrder{});
  vulkan::upload(probe.vulkan(), pattern(probe.spec(), probe.pass(0)));
  probe.hand_to_gl();
  gl::upload(probe.gl(), {Texels(spec().format->layout(), probe.spec().extent, kTelltaleColor)});
  probe.hand_to_vulkan();
  const auto order = other_bit_order(vulkan::download(probe.vulkan(), {}));
  require(!order || !interop().judges_data(),
          "{} has no format for {}: it stores GL_{} in the order {}", name_of(interop().gl().api()),
          spec().format->name, spec().format->gl.name, order.value_or(""));
}

void SharedImage::bind(std::shared_ptr<Allocation> allocation, vk::DeviceSize offset) {
  allocation_ = std::move(allocation);
  offset_ = offset;
  if (offset != 0) {
    facts_["offset"] = std::to_string(offset);
  }
  vulkan().bind(allocation_->vulkan(), offset);
}

gl::Texture SharedImage::texture_in(GLuint memory, const gl::BeforeStorage& before) {
  std::optional<gl::OnPurpose> marked;
  if (by_an_application_) {
    marked.emplace(interop().gl(), gl::kAsAnApplication);
  }
  return {interop().gl(), spec(), gl::Storage{memory, offset_, entry_points_}, before};
}

void SharedImage::import() {
  if (interop().control()) {
    adopt({interop().gl(), spec()});
  } else {
    interop().during("GL imports the image", &facts_, [&] {
      try {
        adopt(texture_in(allocation_->gl()));
      } catch (const Refusal&) {
        rest_on_memory_size(interop(), *spec().format, spec().tiling);
        throw;
      }
    });
  }
  interop().step(offset_ == 0 ? "GL imports the image"
                              : fmt::format("GL imports the image at offset {}", offset_));
}

void SharedImage::free_vulkan() {
  vulkan_.reset();
  allocation_->free_vulkan();
  interop().step("Vulkan destroys the image and frees the memory");
}

}  // namespace interop
