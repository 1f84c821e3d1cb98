// Vulkan allocates and fills an image, GL overwrites it, and Vulkan reads every texel.
#include "harness/registry.h"
#include "interop/mismatch.h"
#include "interop/shared_image.h"

namespace interop::image_overwrite {
namespace {

constexpr unsigned kStale = 0;
constexpr unsigned kFresh = 1;

void overwrite(Interop& interop, const ImageSpec& spec, const gl::Writer& writer,
               const vulkan::Reader& reader) {
  SharedImage image(interop, spec);
  image.fill_in_vulkan(kStale);
  image.hand_to_gl();
  image.fill(writer, kFresh);
  image.hand_to_vulkan();
  image.expect(reader);
}

void overwrite_part(Interop& interop, const ImageSpec& spec, const gl::Writer& writer) {
  SharedImage image(interop, spec);
  image.fill_in_vulkan(kStale);
  image.hand_to_gl();
  image.write(writer, inner_box(writer.content(spec, image.pass(kFresh))));
  image.hand_to_vulkan();
  image.expect_in_vulkan();
}

// A fast clear lives in metadata, which the partial draw resolves only in places.
void clear_then_draw(Interop& interop, const ImageSpec& spec) {
  SharedImage image(interop, spec);
  image.fill_in_vulkan(kStale);
  image.hand_to_gl();
  image.fill(gl::kClear, kFresh);
  image.write(gl::kDraw, inner_box(pattern(spec, image.pass(kFresh + 1))));
  image.hand_to_vulkan();
  image.expect_in_vulkan();
}

void probe(Interop& interop, const ImageSpec& spec) {
  SharedImage image(interop, spec);
  image.fill_in_vulkan(kStale);
  image.hand_to_gl();
  const Patch color = solid(spec, image.pass(kFresh));
  image.write(gl::kClear, color);

  image.require_gl_use(Use::sample);
  const Texels painted = gl::paint_matches(image.gl(), color.texels, shader_slack(color.texels));
  const Texels green(painted.layout(), spec.extent, {0, 1, 0, 1});
  expect_texels({"GL", "its own clear, and painted red"}, painted, {green});

  image.hand_to_vulkan();
  image.expect_in_vulkan();
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "image_overwrite",
       .summary =
           "Vulkan allocates and fills an image, GL overwrites it, and Vulkan reads every texel.",
       .rules = {{"EXT_external_objects, chapter 8",
                  "A texture in a memory object acts as an ordinary texture whose data lies in "
                  "that memory."},
                 {"EXT_external_objects, table 8.17",
                  "TEXTURE_TILING_EXT selects the tiling of the next storage."},
                 {"EXT_external_objects, section 22.3.2",
                  "Each tiling that TILING_TYPES_EXT lists is supported."}}});

  registry.for_matrix([&](const ImageSpec& spec, Api api) {
    for (const gl::Writer& writer : gl::kWriters) {
      if (possible(*spec.format, api, writer.use)) {
        group.add({spec, api, writer.name}, overwrite, spec, writer, vulkan::kDownload);
        group.add({spec, api, writer.name, "partial"}, overwrite_part, spec, writer);
      }
    }
    // Values go in and values come out, so both sides must agree on what the channels mean.
    const bool renders = possible(*spec.format, api, Use::render);
    group.add({spec, api, "meaning"}, overwrite, spec, renders ? gl::kDraw : gl::kUpload,
              vulkan::kFetch);
    if (renders) {
      group.add({spec, api, "clear_then_draw"}, clear_then_draw, spec);
      group.add({spec, api, "probe"}, probe, spec);
    }
  });
}

}  // namespace interop::image_overwrite
