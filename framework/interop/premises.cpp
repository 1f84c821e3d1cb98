#include "interop/premises.h"

#include <algorithm>
#include <bit>

#include "base/on_exit.h"
#include "format/own_formats.h"
#include "format/two_tone.h"
#include "interop/shared_buffer.h"
#include "interop/shared_image.h"

namespace interop {
namespace {

// In blocks. Even at 16 bytes a texel this stays within a page, whatever GL takes it for.
constexpr Extent kHarmless{8, 4};
// Whole tiles and unpadded rows, so that nothing but the tiling and the texel's width matters.
constexpr Extent kPlain{256, 64};
// Large enough for hardware to compress, which is when layouts differ.
constexpr Extent kWithMetadata{259, 131};

Extent in_texels(const Format& format, Extent blocks) {
  const Compression block = format.compression.value_or(Compression{.width = 1, .height = 1});
  return {blocks.width * block.width, blocks.height * block.height};
}

// Whether the step ends without a failure or a skip.
bool succeeds(const std::function<void()>& step) {
  try {
    step();
    return true;
  } catch (const Failure&) {
    return false;
  } catch (const Skip&) {
    return false;
  }
}

// Gives a texture of `spec` the memory of a Vulkan image in another format, or in the same.
class Pairing : public SharedImage {
 public:
  Pairing(Interop& interop, const ImageSpec& spec, const Format& in_vulkan)
      : SharedImage(interop, {.format = &in_vulkan, .tiling = spec.tiling, .extent = spec.extent},
                    {Stage::bound}) {
    adopt({interop.gl(), spec, gl::Storage{allocation().gl()}});
  }

  // Fails unless each texel that GL writes is one of Vulkan's, whatever the bits have become.
  void expect_same_places() {
    const ImageSpec in_gl = gl().spec();
    for (const Part part : spec().parts()) {
      vulkan::upload(
          vulkan(), {Texels(spec().format->layout(part.aspect), spec().stored_extent(part)), part});
    }
    hand_to_gl();
    const Patch written = two_tone(in_gl, pass(0));
    gl::plain_writer(in_gl).write(gl(), written);
    hand_to_vulkan();
    check(!interop().judges_data() ||
              shows_two_tone(vulkan::download(vulkan(), written.part), written.texels.extent()),
          "Vulkan does not find GL's texels in their places");
  }
};

// The experiment asks where texels lie and not what they hold, so that a format which GL stores
// alike but wrongly still fails. Only proof of a wider texel refutes the premise.
void try_texel_width(Interop& trial, const Format& format, Tiling tiling) {
  const ImageSpec large{.format = &format, .tiling = tiling, .extent = in_texels(format, kPlain)};
  const ImageSpec tiny{.format = &format, .tiling = tiling, .extent = in_texels(format, kHarmless)};
  const bool fits = succeeds([&] { const Pairing unused(trial, large, format); });
  if (fits && succeeds([&] { Pairing(trial, tiny, format).expect_same_places(); })) {
    return;
  }
  // Hardware pads these in ways that Vulkan may have no format for.
  const bool pads = format.planes.size() == 1 &&
                    (!std::has_single_bit(format.bytes) || format.has(Aspect::stencil));
  for (const Format* wider : wider_formats(format)) {
    check(!trial.judges_data() ||
              !succeeds([&] { Pairing(trial, tiny, *wider).expect_same_places(); }),
          "its texels lie as those of {}", wider->name);
    check(fits || !pads || !succeeds([&] { const Pairing unused(trial, large, *wider); }),
          "it refuses Vulkan's memory for that format, and takes the memory for {}", wider->name);
  }
}

// One, two or four equal channels of whole bytes, which all hardware has as they are.
bool is_ordinary(const Format& format) {
  if (!format.plain()) {
    return false;
  }
  const std::vector<Channel>& channels = format.layout().channels;
  return channels.size() != 3 && (channels.size() == 4 || !format.layout().has(Numeric::srgb)) &&
         std::ranges::all_of(channels, [](const Channel& each) { return each.bits % 8 == 0; });
}

// Either direction will do: a fault in one of them is then no excuse.
void try_linear_tiling(Interop& trial, const Format& format) {
  const ImageSpec spec{
      .format = &format, .tiling = Tiling::linear, .extent = in_texels(format, kPlain)};
  if (succeeds([&] { Pairing(trial, spec, format).expect_same_places(); })) {
    return;
  }
  SharedImage image(trial, spec);
  image.fill_in_vulkan(0);
  image.hand_to_gl();
  image.expect_in_gl();
}

// If its GLES will not say, a driver's desktop GL is asked, about RGBA8 if it lacks the format.
bool desktop_confirms(Interop& interop, const ImageSpec& spec) {
  if (interop.rig().default_api() != Api::gl) {
    return false;
  }
  const OnExit back([&] { interop.gl().make_current(); });
  gl::Context& desktop = interop.rig().context(Api::gl);
  const Format* like = desktop.meets(spec.format->on_gl.texture) ? spec.format : &rgba8_format();
  return gl::require_tiling(desktop, {.format = like, .tiling = spec.tiling});
}

void exchange_image(Interop& trial, const ImageSpec& spec,
                    vulkan::Addition addition = vulkan::Addition::none) {
  SharedImage image(trial, spec, {.addition = addition});
  const bool renders = spec.samples > 1 || image.allows_gl_use(Use::render);
  image.fill(renders ? vulkan::kRender : vulkan::kUpload, 0);
  image.hand_to_gl();
  image.expect_in_gl();
  image.fill(renders ? gl::kDraw : gl::kUpload, 1);
  image.hand_to_vulkan();
  image.expect_in_vulkan();
}

// Only the device reads and writes, so a wrong copy on the host still fails its case. If the
// exchange fails without the addition too, that is not what GL disagrees with.
void try_addition(Interop& trial, const Format& format, Tiling tiling, vulkan::Addition addition) {
  const ImageSpec spec{.format = &format, .tiling = tiling, .extent = kWithMetadata};
  try {
    exchange_image(trial, spec, addition);
  } catch (const Skip&) {
    return;  // no answer excuses no failure
  } catch (const Failure&) {
    Interop side(trial.rig(), {.api = trial.api(), .seed = trial.next_seed(), .experiment = true});
    if (succeeds([&] { exchange_image(side, spec); })) {
      throw;
    }
  }
}

void exchange_buffer(Interop& trial) {
  SharedBuffer buffer(trial, 4096, {Stage::created});
  buffer.bind_with_room();
  buffer.import();
  buffer.fill_in_vulkan(0);
  buffer.hand_to_gl();
  buffer.expect_in_gl();
  buffer.fill_in_gl(1);
  buffer.hand_to_vulkan();
  buffer.expect_in_vulkan();
}

// A driver may keep a whole clear back until a semaphore's list names the texture.
void clear_and_hand_over(Interop& trial, const ImageSpec& spec) {
  SharedImage image(trial, spec);
  if (image.allows_gl_use(Use::render)) {
    image.fill_in_vulkan(0);
    image.hand_to_gl();
    image.fill(gl::kClear, 1);
    image.hand_to_vulkan();
    image.expect_in_vulkan();
  }
}

// Host waits leave no race, so only a layout or deferred work can spoil the exchange. If it fails
// with semaphores too, they are not what is missing.
void try_without_semaphores(Interop& trial, const Format* format, unsigned samples) {
  const auto exchange = [&](Method method) {
    Interop side(trial.rig(), {.api = trial.api(), .seed = trial.next_seed(), .experiment = true});
    side.choose(method);
    if (format == nullptr) {
      exchange_buffer(side);
    } else {
      const ImageSpec spec{.format = format, .extent = kWithMetadata, .samples = samples};
      exchange_image(side, spec);
      clear_and_hand_over(side, spec);
    }
  };
  if (succeeds([&] { exchange(Method::semaphore); })) {
    exchange(Method::host_wait);
  }
}

}  // namespace

void rest_on_texel_width(Interop& interop, const Format& format, Tiling tiling) {
  const Premise premise{
      fmt::format("{} stores {} GL_{} no wider than {}", name_of(interop.api()), name_of(tiling),
                  format.gl.name, format.name),
      [&format, tiling](Interop& trial) { try_texel_width(trial, format, tiling); }};
  // A GPU would run past the end of the memory, so a likely doubt is settled first.
  is_ordinary(format) ? interop.assume(premise) : interop.require_premise(premise);
}

bool require_listed_tiling(Interop& interop, const ImageSpec& spec) {
  return gl::require_tiling(interop.gl(), spec) || spec.tiling != Tiling::linear ||
         desktop_confirms(interop, spec);
}

void rest_on_linear_tiling(Interop& interop, const Format& format) {
  interop.require_premise(
      {fmt::format("{} has linear tiling for GL_{}", name_of(interop.api()), format.gl.name),
       [&format](Interop& trial) { try_linear_tiling(trial, format); }});
}

void rest_on_addition(Interop& interop, const Format& format, Tiling tiling,
                      vulkan::Addition addition) {
  if (addition == vulkan::Addition::none) {
    return;
  }
  interop.assume(
      {fmt::format("{} agrees with the layout of {} {} that has {}", name_of(interop.api()),
                   name_of(tiling), format.name,
                   addition == vulkan::Addition::format_list ? "a format list"
                                                             : "the usage for host copies"),
       [&format, tiling, addition](Interop& trial) {
         try_addition(trial, format, tiling, addition);
       }});
}

void rest_on_handover(Interop& interop, const Format* format, unsigned samples) {
  if ((interop.method() != Method::host_wait && !is_fence(interop.method())) ||
      best_method(interop.vulkan(), interop.gl()) != Method::semaphore) {
    return;
  }
  // Depth, stencil and samples have metadata of their own. One colour format stands for the others.
  const Format* like = format == nullptr || !format->has(Aspect::color) ? format : &rgba8_format();
  interop.require_premise(
      {fmt::format("{} shares {}{} without the semaphores that it offers", name_of(interop.api()),
                   samples > 1 ? "multisample " : "", like == nullptr ? "a buffer" : like->name),
       [=](Interop& trial) { try_without_semaphores(trial, like, samples > 1 ? 4 : 1); }});
}

}  // namespace interop
