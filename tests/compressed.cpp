// Compressed blocks cross bit for bit, and each side samples what they encode.
#include "checks/directions.h"
#include "harness/registry.h"

namespace interop::compressed {
namespace {

void to_gl(Interop& interop, const ImageSpec& spec, Route route, const gl::Reader& reader) {
  SharedImage image(interop, spec, route.options());
  image.fill_in_vulkan(0);
  image.hand_to_gl();
  image.expect(reader);
}

void add_image_cases(Group& group, const ImageSpec& spec, Route route) {
  const auto name = [&](auto... words) {
    return CaseName(spec, route.api, route.entry_name(), words...);
  };
  group.add(name("to_gl", "fetch"), to_gl, spec, route, gl::kFetch);
  // OpenGL 4.6, table 18.4, copies only the BC formats to uncompressed ones.
  if (route.api == Api::gles || spec.format->name.starts_with("BC")) {
    // A copy to an uncompressed format is promised only for whole blocks.
    ImageSpec whole = spec;
    const Extent blocks = spec.stored_extent({});
    whole.extent = {blocks.width * spec.format->compression->width,
                    blocks.height * spec.format->compression->height};
    group.add(name("to_gl", "copy"), to_gl, whole, route, gl::kCopyBlocks);
  }
  if (route.api == Api::gl) {
    group.add(name("to_gl", "download"), to_gl, spec, route, gl::kDownloadBlocks);
  }
  group.add(name("to_vulkan", "upload"), overwrite_in_gl, spec, route, gl::kUpload,
            vulkan::kDownload);
  group.add(name("to_vulkan", "copy"), overwrite_in_gl, spec, route, gl::kCopy, vulkan::kDownload);
  group.add(name("to_vulkan", "meaning"), overwrite_in_gl, spec, route, gl::kUpload,
            vulkan::kFetch);
  group.add(name("to_vulkan", "partial"), overwrite_part_in_gl, spec, route, gl::kUpload);
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "compressed",
       .summary = "BC, ETC2, EAC and ASTC blocks cross bit for bit, at a size that "
                  "ends in partial blocks, and each "
                  "side samples what they encode.",
       .rules = {{"EXT_external_objects, chapter 8",
                  "TexStorageMem*EXT takes every format that TexStorage* takes."},
                 {"Khronos Data Format Specification 1.3",
                  "Each format defines a block's texels, up to the decoder's precision."}}});

  for (const Format& format : registry.formats()) {
    if (!format.named_in_gl() || !format.compression) {
      continue;
    }
    for (const Route route : kRoutes) {
      if (format.support(route.api).texture.possible()) {
        add_image_cases(group, {.format = &format}, route);
      }
    }
    add_image_cases(group, {.format = &format, .tiling = Tiling::linear}, route_for(format, 0));
  }
}

}  // namespace interop::compressed
