// The Vulkan image lists the formats of its views. Without a list, a driver that must allow every
// view may give up tiling and compression, and the other groups then never meet them.
#include "checks/directions.h"
#include "harness/registry.h"

namespace interop::format_list {
namespace {

constexpr ShareOptions kOptions{.creation = &vulkan::kWithFormatList};
// Large enough for hardware to compress.
constexpr Extent kLarge{259, 131};

void to_gl(Interop& interop, const ImageSpec& spec, const vulkan::Writer& writer) {
  SharedImage image(interop, spec, kOptions);
  image.fill_in_vulkan(0);
  image.fill(writer, 1);
  image.hand_to_gl();
  image.expect_in_gl();
}

// The rest keeps what `first` wrote, which after a clear may be only metadata.
void draw_part(Interop& interop, const ImageSpec& spec, const gl::Writer& first) {
  SharedImage image(interop, spec, kOptions);
  image.fill_in_vulkan(0);
  image.hand_to_gl();
  image.fill(first, 1);
  image.write(gl::kDraw, inner_box(pattern(spec, image.pass(2))));
  image.hand_to_vulkan();
  image.expect_in_vulkan();
}

void both_ways(Interop& interop, const ImageSpec& spec) {
  SharedImage image(interop, spec, kOptions);
  round_trip(image);
}

void add_image_cases(Group& group, const Format& format, Api api) {
  const ImageSpec spec{.format = &format, .extent = kLarge};
  const ImageSpec layered{
      .format = &format, .shape = Shape::d2_array, .extent = {67, 37, 3}, .levels = 4};
  group.add({spec, api, "layers_and_levels"}, both_ways, layered);
  if (possible(format, api, Use::render)) {
    group.add({spec, api, "to_gl", "clear"}, to_gl, spec, vulkan::kClear);
    group.add({spec, api, "to_gl", "render"}, to_gl, spec, vulkan::kRender);
    group.add({spec, api, "to_vulkan", "clear_then_draw"}, draw_part, spec, gl::kClear);
    group.add({spec, api, "to_vulkan", "upload_then_draw"}, draw_part, spec, gl::kUpload);
  }
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "format_list",
       .summary = "Vulkan's image has a mutable format and lists only its own, which lets more "
                  "drivers tile and compress it.",
       .rules = {{"EXT_external_objects, chapter 8",
                  "A texture in a memory object acts as an ordinary texture whose data lies in "
                  "that memory."}}});

  for (const Format& format : registry.formats()) {
    if (format.named_in_gl() && format.plain()) {
      add_image_cases(group, format, route_for(format, 0).api);
    }
  }
}

}  // namespace interop::format_list
