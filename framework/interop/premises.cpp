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

// So large that no padding of Vulkan's leaves room for wider texels.
constexpr Extent kWithoutSlack{512, 512};

std::string who_shares(const Format& format, Tiling tiling) {
  const bool shares =
      tiling == Tiling::optimal && std::ranges::count(vulkan::kMonado.formats, format.name) != 0;
  return std::string(shares ? vulkan::kMonado.name : "");
}

// Hardware pads these in ways that Vulkan may have no format for.
bool may_be_padded(const Format& format) {
  return format.planes.size() == 1 &&
         (!std::has_single_bit(format.bytes) || format.has(Aspect::stencil));
}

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

// Gives a texture of `spec` the memory of a Vulkan image, which may differ in format or size.
class Pairing : public SharedImage {
 public:
  Pairing(Interop& interop, const ImageSpec& spec, const Format& in_vulkan)
      : Pairing(interop, spec,
                ImageSpec{.format = &in_vulkan, .tiling = spec.tiling, .extent = spec.extent}) {}
  Pairing(Interop& interop, const ImageSpec& spec, const ImageSpec& in_vulkan)
      : SharedImage(interop, in_vulkan, {Stage::bound}) {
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
  const bool pads = may_be_padded(format);
  for (const Format* wider : wider_formats(format)) {
    check(!trial.judges_data() ||
              !succeeds([&] { Pairing(trial, tiny, *wider).expect_same_places(); }),
          "its texels lie as those of {}", wider->name);
    check(fits || !pads || !succeeds([&] { const Pairing unused(trial, large, *wider); }),
          "it refuses Vulkan's memory for that format, and takes the memory for {}", wider->name);
  }
}

void try_memory_size(Interop& trial, const Format& format, Tiling tiling) {
  const ImageSpec spec{.format = &format, .tiling = tiling, .extent = kWithoutSlack};
  const auto takes = [&](const ImageSpec& in_gl, const ImageSpec& in_vulkan) {
    return succeeds([&] { const Pairing unused(trial, in_gl, in_vulkan); });
  };
  if (!succeeds([&] { const SharedImage offered(trial, spec, {Stage::bound}); }) ||
      takes(spec, spec)) {
    return;
  }
  ImageSpec taller = spec;
  taller.extent.height *= 4;
  check(!takes(spec, taller), "it refuses that memory, and takes that of a larger image");
  const ImageSpec plainest{.format = &rgba8_format(), .tiling = tiling, .extent = kPlain};
  check(!format.has(Aspect::color) || !takes(plainest, plainest),
        "it refuses this format, and takes GL_RGBA8");
}

// The guard has room for the widest texels, so that a GPU stays within the allocation.
void write_before_guard(Interop& side, const ImageSpec& spec) {
  constexpr std::size_t kWidestTexel = 16;
  SharedImage image(side, spec, {Stage::created});
  SharedBuffer guard(side, 2 * kWidestTexel * spec.extent.count(), {Stage::created});
  const vulkan::Needs first = image.vulkan().needs();
  const vulkan::Needs second = guard.vulkan().needs();
  require(!first.dedicated_only && !second.dedicated_only, "nothing can follow the image");
  const vk::DeviceSize alignment = std::max(
      second.alignment, side.vulkan().physical().getProperties().limits.bufferImageGranularity);
  const vk::DeviceSize offset = (first.size + alignment - 1) / alignment * alignment;
  const auto allocation = Allocation::for_object(
      side, {.size = offset + second.size, .type_bits = first.type_bits & second.type_bits});
  image.bind(allocation);
  guard.bind(allocation, offset);
  guard.fill_in_vulkan(0);
  // Only the guard counts: GL may refuse the format at any of these steps.
  succeeds([&] {
    image.import();
    image.fill_in_vulkan(0);
    image.hand_to_gl();
    image.fill_in_gl(1);
    image.hand_to_vulkan();
  });
  check(succeeds([&] { guard.expect_in_vulkan(); }),
        "GL accepts the import of {} with wider texels, and writes past the end of Vulkan's image",
        to_string(spec));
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
                    const vulkan::Creation& creation = vulkan::kAsSpecified) {
  SharedImage image(trial, spec, {.creation = &creation});
  const bool renders = spec.samples > 1 || image.allows_gl_use(Use::render);
  renders ? image.fill(vulkan::kRender, 0) : image.fill_in_vulkan(0);
  image.hand_to_gl();
  image.expect_in_gl();
  if (creation.usages !=
      vulkan::Usages::storage) {  // whose users only show in GL what Vulkan has computed
    image.fill(renders ? gl::kDraw : gl::kUpload, 1);
    image.hand_to_vulkan();
    image.expect_in_vulkan();
  }
}

// Only the device reads and writes, so a wrong copy on the host still fails its case. If the
// exchange fails with the specified image too, the creation is not what GL disagrees with.
void try_creation(Interop& trial, const Format& format, Tiling tiling,
                  const vulkan::Creation& creation) {
  const ImageSpec spec{.format = &format,
                       .tiling = tiling,
                       .extent = is_an_applications(creation) ? extent_to_compress(format, creation)
                                                              : kWithMetadata};
  try {
    exchange_image(trial, spec, creation);
  } catch (const Skip&) {
    return;  // no answer excuses no failure
  } catch (const Failure&) {
    Interop side(trial.rig(), trial.side_attempt());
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

// Whole writes, which need nothing from Vulkan. A driver may keep a clear back longer than a draw.
void write_and_hand_over(Interop& trial, const ImageSpec& spec) {
  SharedImage image(trial, spec);
  const bool renders = spec.samples > 1 || image.allows_gl_use(Use::render);
  unsigned pass = 0;
  for (const gl::Writer* writer : {&gl::kDraw, &gl::kClear}) {
    image.fill_in_vulkan(pass++);
    image.hand_to_gl();
    image.fill(renders ? *writer : gl::kUpload, pass++);
    image.hand_to_vulkan();
    image.expect_in_vulkan();
  }
}

// Host waits leave no race, so only a layout or deferred work can spoil the exchange. If it fails
// with semaphores too, they are not what is missing.
void try_without_semaphores(Interop& trial, const std::function<void(Interop&)>& exchange) {
  const auto exchange_by = [&](Method method) {
    Interop side(trial.rig(), trial.side_attempt());
    side.choose(method);
    exchange(side);
  };
  if (succeeds([&] { exchange_by(Method::semaphore); })) {
    exchange_by(Method::host_wait);
  }
}

}  // namespace

void rest_on_texel_width(Interop& interop, const Format& format, Tiling tiling) {
  const Premise premise{
      fmt::format("{} stores {} GL_{} no wider than {}", name_of(interop.api()), name_of(tiling),
                  format.gl.name, format.name),
      [&format, tiling](Interop& trial) { try_texel_width(trial, format, tiling); },
      who_shares(format, tiling)};
  // A GPU would run past the end of the memory, so a likely doubt is settled first.
  is_ordinary(format) ? interop.assume(premise) : interop.require_premise(premise);
}

void rest_on_memory_size(Interop& interop, const Format& format, Tiling tiling) {
  if (may_be_padded(format) || (format.has(Aspect::depth) && format.has(Aspect::stencil))) {
    interop.assume(
        {fmt::format("{} fits {} GL_{} into Vulkan's memory for {}", name_of(interop.api()),
                     name_of(tiling), format.gl.name, format.name),
         [&format, tiling](Interop& trial) { try_memory_size(trial, format, tiling); },
         who_shares(format, tiling)});
  }
}

void expect_wider_texels_stay_inside(Interop& interop, const Format& format, Tiling tiling) {
  Interop side(interop.rig(), interop.side_attempt());
  if (succeeds([&] { try_texel_width(side, format, tiling); })) {
    return;
  }
  try {
    write_before_guard(side,
                       {.format = &format, .tiling = tiling, .extent = in_texels(format, kPlain)});
  } catch (const Skip&) {
    return;
  }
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

Extent extent_to_compress(const Format& format, const vulkan::Creation& creation) {
  // Some drivers leave anything up to 512x512 alone. That is too slow for every format.
  return creation.users_of(format).empty() ? kWithMetadata : Extent{531, 515};
}

std::string claim_of_creation(const Interop& interop, const Format& format, Tiling tiling,
                              const vulkan::Creation& creation) {
  return fmt::format("{} agrees with the layout of {} {} that {}", name_of(interop.api()),
                     name_of(tiling), format.name, creation.description);
}

void rest_on_creation(Interop& interop, const Format& format, Tiling tiling,
                      const vulkan::Creation& creation) {
  if (creation.name.empty()) {
    return;
  }
  interop.assume({claim_of_creation(interop, format, tiling, creation),
                  [&format, tiling, &creation](Interop& trial) {
                    try_creation(trial, format, tiling, creation);
                  },
                  tiling == Tiling::optimal ? creation.users_of(format) : ""});
}

void rest_on_handover(Interop& interop, const Format* format, unsigned samples) {
  if ((interop.method() != Method::host_wait && !is_fence(interop.method())) ||
      best_method(interop.vulkan(), interop.gl()) != Method::semaphore) {
    return;
  }
  // Depth, stencil and samples have metadata of their own. One colour format stands for the others.
  const Format* like = format == nullptr || !format->has(Aspect::color) ? format : &rgba8_format();
  const auto rest_on = [&](std::string_view deed, const std::string& relied_on_by, auto exchange) {
    interop.require_premise(
        {fmt::format("{} {} {}{} without the semaphores that it offers", name_of(interop.api()),
                     deed, samples > 1 ? "multisample " : "",
                     like == nullptr ? "a buffer" : like->name),
         [=](Interop& trial) { try_without_semaphores(trial, exchange); }, relied_on_by});
  };
  if (like == nullptr) {
    rest_on("shares", "", exchange_buffer);
    return;
  }
  const ImageSpec spec{.format = like, .extent = kWithMetadata, .samples = samples > 1 ? 4U : 1U};
  rest_on("shows Vulkan its writes to", samples > 1 ? "" : who_shares(*like, Tiling::optimal),
          [spec](Interop& side) { write_and_hand_over(side, spec); });
  rest_on("shares", "", [spec](Interop& side) { exchange_image(side, spec); });
}

}  // namespace interop
