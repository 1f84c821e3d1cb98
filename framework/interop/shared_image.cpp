#include "interop/shared_image.h"

#include "base/errors.h"
#include "base/on_exit.h"
#include "format/bit_order.h"
#include "format/own_formats.h"

namespace interop {
namespace {

// A driver may lack linear tiling (EXT_external_objects, issue 18). If its GLES will not say, its
// desktop GL is asked, about RGBA8 if it lacks the format.
void require_tiling(Interop& interop, const ImageSpec& spec) {
  if (gl::require_tiling(interop.gl(), spec) || spec.tiling != Tiling::linear) {
    return;
  }
  const OnExit back([&] { interop.gl().make_current(); });
  if (interop.rig().default_api() == Api::gl) {
    gl::Context& desktop = interop.rig().context(Api::gl);
    const Format* like = desktop.meets(spec.format->on_gl.texture) ? spec.format : &rgba8_format();
    if (gl::require_tiling(desktop, {.format = like, .tiling = spec.tiling})) {
      return;
    }
  }
  interop.doubt("no query says whether GL has linear tiling");
}

vulkan::ImageOptions options_for_gl(Interop& interop, const ImageSpec& spec) {
  const vulkan::Sharing sharing = opaque_sharing(interop);
  gl::require_texture(interop.gl(), spec);
  require_tiling(interop, spec);
  if (spec.format->plain() && spec.format->layout().channels.front().bits < 8) {
    gl::require_channel_sizes(interop.gl(), *spec.format);
  }
  // EXT_external_objects, issue 17.
  const bool has_views = interop.gl().meets(gl::kNeedsViews);
  return {.sharing = sharing, .mutable_format = has_views};
}

}  // namespace

SharedImage::SharedImage(Interop& interop, const ImageSpec& spec, const ShareOptions& options,
                         AnyBitOrder /*tag*/)
    : GlImage(interop, spec, options_for_gl(interop, spec)), entry_points_(options.entry_points) {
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
  require(!order, "{} has no format for {}: it stores GL_{} in the order {}",
          name_of(interop().gl().api()), spec().format->name, spec().format->gl.name,
          order.value_or(""));
}

void SharedImage::bind(std::shared_ptr<Allocation> allocation, vk::DeviceSize offset) {
  allocation_ = std::move(allocation);
  offset_ = offset;
  vulkan().bind(allocation_->vulkan(), offset);
}

void SharedImage::import() {
  if (interop().control()) {
    adopt({interop().gl(), spec()});
  } else {
    adopt({interop().gl(), spec(), gl::Storage{allocation_->gl(), offset_, entry_points_}});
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
