// One side writes depth and stencil, and the other samples them, reads them back and tests against
// them.
#include "checks/directions.h"
#include "harness/registry.h"

namespace interop::depth_stencil {
namespace {

void gl_writes_one_aspect(Interop& interop, const ImageSpec& spec, Route route,
                          const gl::Writer& writer, Aspect aspect) {
  SharedImage image(interop, spec, route.options());
  image.fill_in_vulkan(0);
  image.hand_to_gl();
  image.write(writer, writer.content(spec, image.pass(1), {.aspect = aspect}));
  image.hand_to_vulkan();
  image.expect_in_vulkan();
}

void vulkan_writes_one_aspect(Interop& interop, const ImageSpec& spec, Route route,
                              const vulkan::Writer& writer, Aspect aspect) {
  SharedImage image(interop, spec, route.options());
  cross_to_vulkan(image);
  image.write(writer, writer.content(spec, image.pass(2), {.aspect = aspect}));
  image.hand_to_gl();
  image.expect_in_gl();
}

constexpr std::array kVulkanWriters{vulkan::kUpload, vulkan::kClear, vulkan::kRender};
constexpr std::array kGlWriters{gl::kClear, gl::kDraw, gl::kBlit};

void add_one_aspect_cases(Group& group, const ImageSpec& spec, Route route) {
  for (const Aspect aspect : {Aspect::depth, Aspect::stencil}) {
    const char* only = aspect == Aspect::depth ? "only_depth" : "only_stencil";
    for (const gl::Writer& writer : kGlWriters) {
      group.add({spec, route.api, route.entry_name(), "to_vulkan", writer, only},
                gl_writes_one_aspect, spec, route, writer, aspect);
    }
    for (const vulkan::Writer& writer : kVulkanWriters) {
      group.add({spec, route.api, route.entry_name(), "to_gl", writer, only},
                vulkan_writes_one_aspect, spec, route, writer, aspect);
    }
  }
}

void add_image_cases(Group& group, const ImageSpec& spec, Route route) {
  for (const vulkan::Writer& writer : kVulkanWriters) {
    for (const gl::Reader& reader : {gl::kFetch, gl::kReadPixels, gl::kTest}) {
      if (route.api == Api::gl || reader.read != gl::read_pixels) {  // GLES reads back only colour
        group.add({spec, route.api, route.entry_name(), "to_gl", writer, reader}, sample_in_gl,
                  spec, route, writer, reader);
      }
    }
  }
  for (const gl::Writer& writer : kGlWriters) {
    for (const vulkan::Reader& reader : {vulkan::kDownload, vulkan::kFetch, vulkan::kTest}) {
      group.add({spec, route.api, route.entry_name(), "to_vulkan", writer, reader}, overwrite_in_gl,
                spec, route, writer, reader);
    }
  }
  group.add({spec, route.api, route.entry_name(), "to_vulkan", "clear_then_draw"},
            clear_then_draw_in_gl, spec, route);
  if (spec.format->planes.size() > 1) {
    add_one_aspect_cases(group, spec, route);
  }
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group =
      registry.group({.name = "depth_stencil",
                      .summary = "One side renders, clears or copies depth and stencil; the other "
                                 "samples them, reads them back, and "
                                 "finds every value through the depth and stencil tests. Writing "
                                 "one aspect keeps the other.",
                      .rules = {{"EXT_external_objects, chapter 8",
                                 "TexStorageMem*EXT takes every format that TexStorage* takes."}}});

  for (const Format& format : registry.formats()) {
    if (!format.named_in_gl() || format.has(Aspect::color)) {
      continue;
    }
    for (const Route route : kRoutes) {
      if (format.support(route.api).texture.possible()) {
        add_image_cases(group, {.format = &format}, route);
      }
    }
    // Few drivers have linear depth.
    add_image_cases(group, {.format = &format, .tiling = Tiling::linear}, route_for(format, 0));
  }
}

}  // namespace interop::depth_stencil
