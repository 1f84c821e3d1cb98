// Vulkan's side of the exchange runs on the CPU, through VK_EXT_host_image_copy.
#include "vulkan/host_copy.h"

#include "checks/directions.h"
#include "harness/registry.h"

namespace interop::host_copy {
namespace {

// GL's likeliest way to read on the CPU as well. Only desktop GL has it.
Texels get_image(gl::Texture& texture, Part part) {
  const GlFormat& format = texture.spec().format->gl;
  Texels texels(format.transfer, texture.spec().level_extent(part.level));
  texture.bind();
  glGetTexImage(texture.target(), static_cast<GLint>(part.level), format.format, format.type,
                texels.data());
  texture.context().check_errors("glGetTexImage");
  return texels;
}

constexpr gl::Reader kGetImage{"get_image", Use::transfer, get_image};
constexpr ShareOptions kOptions{.creation = &vulkan::kWithHostCopies};

void to_gl(Interop& interop, const ImageSpec& spec, const gl::Reader& reader) {
  SharedImage image(interop, spec, kOptions);
  image.fill_in_vulkan(0);
  image.fill(vulkan::kHostUpload, 1);
  image.hand_to_gl();
  image.expect(reader);
}

void to_vulkan(Interop& interop, const ImageSpec& spec, const gl::Writer& writer) {
  SharedImage image(interop, spec, kOptions);
  image.fill(vulkan::kHostUpload, 0);
  image.hand_to_gl();
  image.fill(writer, 1);
  image.hand_to_vulkan();
  image.expect(vulkan::kHostDownload);
}

// What GL wrote must stay around the box, and GL must not keep what it had in the box.
void partial(Interop& interop, const ImageSpec& spec) {
  SharedImage image(interop, spec, kOptions);
  image.fill(vulkan::kHostUpload, 0);
  image.hand_to_gl();
  image.fill_in_gl(1);
  image.hand_to_vulkan();
  image.write(vulkan::kHostUpload, inner_box(pattern(spec, image.pass(2), spec.parts().front())));
  image.hand_to_gl();
  image.expect_in_gl();
}

void add_image_cases(Group& group, const ImageSpec& spec, Api api) {
  const Format& format = *spec.format;
  group.add({spec, api, "to_gl", "fetch"}, to_gl, spec, gl::kFetch);
  group.add({spec, api, "to_gl", "partial"}, partial, spec);
  if (format.has(Aspect::color)) {
    group.add({spec, api, "to_vulkan", "upload"}, to_vulkan, spec, gl::kUpload);
  }
  if (possible(format, api, Use::render)) {
    // A fast clear lives in metadata, which the CPU does not read.
    group.add({spec, api, "to_vulkan", "clear"}, to_vulkan, spec, gl::kClear);
  }
  if (spec.tiling == Tiling::optimal) {
    ImageSpec layered = spec;
    layered.shape = Shape::d2_array;
    layered.extent.depth = layered.levels = 3;
    group.add({spec, api, "to_vulkan", "layers_and_levels"}, to_vulkan, layered,
              gl::plain_writer(spec));
  }
  if (format.on_gl.texture.possible() && format.has(Aspect::color)) {
    const gl::Reader reader = format.compression ? gl::kDownloadBlocks : kGetImage;
    group.add({spec, Api::gl, "to_gl", reader}, to_gl, spec, reader);
  }
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "host_copy",
       .summary = "Vulkan writes or reads a shared image on the CPU, and GL reads or writes it.",
       .rules = {{"Vulkan, VK_EXT_host_image_copy",
                  "A copy on the host reads and writes the same texels as one on the device."}}});

  for (const Format& format : registry.formats()) {
    if (format.named_in_gl()) {
      add_image_cases(group, {.format = &format}, route_for(format, 0).api);
    }
    // Few drivers have linear depth or linear blocks.
    if (format.named_in_gl() && format.plain()) {
      add_image_cases(group, {.format = &format, .tiling = Tiling::linear},
                      route_for(format, 1).api);
    }
  }
}

}  // namespace interop::host_copy
