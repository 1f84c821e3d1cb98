// Vulkan allocates and fills an image, GL overwrites it, and Vulkan reads every texel.
#include "checks/directions.h"
#include "harness/registry.h"
#include "interop/mismatch.h"

namespace interop::image_overwrite {
namespace {

void probe(Interop& interop, const ImageSpec& spec) {
  SharedImage image(interop, spec);
  image.fill_in_vulkan(0);
  image.hand_to_gl();
  const Patch color = solid(spec, image.pass(1));
  image.write(gl::kClear, color);

  image.require_gl_use(Use::sample);
  const Texels painted = gl::paint_matches(image.gl(), color.texels, shader_slack(color.texels));
  const Texels green(painted.layout(), spec.extent, {0, 1, 0, 1});
  expect_texels(interop, {"GL", "its own clear, and painted red"}, painted, {green});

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
    const Route route{api, gl::EntryPoints::bind};
    for (const gl::Writer& writer : gl::kWriters) {
      if (possible(*spec.format, api, writer.use)) {
        group.add({spec, api, writer}, overwrite_in_gl, spec, route, writer, vulkan::kDownload);
        group.add({spec, api, writer, "partial"}, overwrite_part_in_gl, spec, route, writer);
      }
    }
    // Values go in and values come out, so both sides must agree on what the channels mean.
    const bool renders = possible(*spec.format, api, Use::render);
    group.add({spec, api, "meaning"}, overwrite_in_gl, spec, route,
              renders ? gl::kDraw : gl::kUpload, vulkan::kFetch);
    if (renders) {
      group.add({spec, api, "clear_then_draw"}, clear_then_draw_in_gl, spec, route);
      group.add({spec, api, "probe"}, probe, spec);
    }
  });
}

}  // namespace interop::image_overwrite
