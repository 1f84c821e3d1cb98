// What GL derives from an imported texture: views of it, and generated mipmaps.
#include "base/errors.h"
#include "checks/directions.h"
#include "gl/view_ways.h"
#include "harness/registry.h"

namespace interop::image_shape_derived {
namespace {

void view_to_gl(Interop& interop, const ImageSpec& spec, Route route, const gl::Reader& reader) {
  SharedImage image(interop, spec, route.options());
  // The second pass shows a view that has moved the texture to memory of its own.
  for (const unsigned pass : {0, 1}) {
    image.fill_in_vulkan(pass);
    image.hand_to_gl();
    image.expect(reader);
    image.hand_to_vulkan();
  }
}

void view_to_vulkan(Interop& interop, const ImageSpec& spec, Route route,
                    const gl::Writer& writer) {
  SharedImage image(interop, spec, route.options());
  image.fill_in_vulkan(0);
  image.hand_to_gl();
  const Patch level = pattern(spec, image.pass(1), {.level = 1});
  const Extent extent = level.texels.extent();
  image.write(
      writer,
      {level.texels.cropped({0, 0, 1}, {extent.width, extent.height, 1}), level.part, {0, 0, 1}});
  image.hand_to_vulkan();
  image.expect_in_vulkan();
}

void generate(SharedImage& image) {
  image.require_gl_use(Use::render);
  image.require_gl_use(Use::filter);
  const gl::Enabled srgb(GL_FRAMEBUFFER_SRGB, image.interop().gl().desktop());
  image.gl().bind();
  glGenerateMipmap(image.gl().target());
  image.interop().gl().check_errors("glGenerateMipmap");
  image.interop().step("GL generates mipmaps");
}

// GL does not fix the filter (4.6, section 8.14.4), but every filter keeps one colour.
void mipmaps_of_one_color(Interop& interop, const ImageSpec& spec, Route route) {
  SharedImage image(interop, spec, route.options());
  image.fill_in_vulkan(0);
  const Patch base = solid(spec, image.pass(1));
  image.write(vulkan::kUpload, base);
  image.hand_to_gl();
  generate(image);
  for (unsigned level = 1; level < spec.levels; ++level) {
    Value slack{};
    for (const Channel& channel : base.texels.layout().channels) {
      // Each level is filtered from the last, and may round once to read and once to write. In a
      // narrow channel that would allow anything, but there 0 and 1 are exact.
      const double value = base.texels.value(0)[channel.component];
      const bool exact = channel.bits < 4 && (value == 0 || value == 1);
      slack[channel.component] =
          exact ? 0 : 2 * level * std::max(step_size(channel, value), 1e-5 * std::abs(value));
    }
    const Extent extent = spec.level_extent(level);
    image.model().replace({level},
                          {.texels = Texels(base.texels.layout(), extent, base.texels.value(0)),
                           .slack = Texels(shader_layout(ShaderKind::floating), extent, slack)});
  }
  image.hand_to_vulkan();
  image.expect_in_vulkan();
}

// Whatever the filter makes of noise, Vulkan must find each texel where GL has it.
void mipmaps_of_noise(Interop& interop, const ImageSpec& spec, Route route) {
  SharedImage image(interop, spec, route.options());
  image.fill_in_vulkan(0);
  image.hand_to_gl();
  generate(image);
  const TexelLayout& layout = spec.format->layout();
  for (unsigned level = 1; level < spec.levels; ++level) {
    const Texels seen = gl::fetch(image.gl(), {level}).converted(layout);
    check(
        !interop.judges_data() || level > 1 || seen != image.model().parts().at({level}).now.texels,
        "glGenerateMipmap left level 1 as it was");
    image.model().apply({seen, {level}}, /*rounded=*/true);
  }
  image.hand_to_vulkan();
  image.expect_in_vulkan();
}

// OpenGL 4.6, table 8.22, has no view class for the 16-bit packed formats or for BGRA.
bool can_cast(const Format& format) {
  return !format.name.ends_with("PACK16") && format.on_gl.texture.possible();
}

template <bool Cast>
void add_view_cases(Group& group, const Format& format, const char* word) {
  const ImageSpec spec{
      .format = &format, .shape = Shape::d2_array, .extent = {37, 21, 3}, .levels = 3};
  const Route reading = route_for(format, Cast ? 2 : 0);
  const Route writing = route_for(format, Cast ? 0 : 1);
  group.add({spec, reading.api, reading.entry_name(), word, "to_gl"}, view_to_gl, spec, reading,
            gl::Reader{word, Use::sample, gl::read_through_view<Cast>});
  group.add({spec, writing.api, writing.entry_name(), word, "to_vulkan"}, view_to_vulkan, spec,
            writing, gl::Writer{word, Use::transfer, gl::write_through_view<Cast>});
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "image_shape",
       .rules = {
           {"EXT_external_objects, issue 17",
            "An imported texture has views, if its image has a mutable format."},
           {"OpenGL 4.6, section 8.14.4", "GenerateMipmap replaces the levels after the base."}}});

  for (const Format& format : registry.formats()) {
    if (!format.plain() || !format.named_in_gl()) {
      continue;
    }
    add_view_cases<false>(group, format, "view");
    if (can_cast(format)) {
      add_view_cases<true>(group, format, "cast_view");
    }
    const ImageSpec spec{.format = &format, .levels = 7};
    for (const unsigned turn : {0, 1}) {
      const Route route = route_for(format, turn);
      if (possible(format, route.api, Use::render) && possible(format, route.api, Use::filter)) {
        group.add({spec, route.api, route.entry_name(), "generate_mipmap",
                   turn == 0 ? "one_color" : "noise"},
                  turn == 0 ? mipmaps_of_one_color : mipmaps_of_noise, spec, route);
      }
    }
  }
}

}  // namespace interop::image_shape_derived
