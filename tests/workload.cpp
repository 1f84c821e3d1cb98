// Whole applications in small, with every frame checked against the CPU.
#include "format/own_formats.h"
#include "harness/registry.h"
#include "interop/mismatch.h"
#include "interop/shared_buffer.h"
#include "interop/shared_image.h"
#include "scenes/painters.h"

namespace interop::workload {
namespace {

constexpr unsigned kFrames = 24;
constexpr Value kBackground{0.2, 0.4, 0.6, 1};

ImageSpec color_spec(Extent extent) {
  return {.format = &rgba8_format(), .extent = extent};
}

void expect_frame(const Interop& interop, std::string_view api, unsigned frame,
                  const Texels& actual, const Reference& expected) {
  expect_texels(interop, {api, fmt::format("frame {}", frame)}, actual, expected);
}

void compute_triangle(Interop& interop, Method method) {
  interop.require_sharing();
  interop.choose(method);
  SharedImage image(interop, color_spec({161, 149}));
  SharedBuffer corners(interop, 3 * sizeof(scenes::Corner), {Stage::created});
  corners.bind_with_room(4096, vulkan::kMappable);
  corners.import();
  gl::Texture screen(interop.gl(), color_spec({128, 120}));
  const std::uint32_t first = interop.next_seed();
  for (unsigned frame = 0; frame < kFrames; ++frame) {
    const auto f = static_cast<float>(frame);
    scenes::Sprite triangle{{{4 + f, 6}, {122, 20 + 3 * f}, {60 - 2 * f, 116}}};
    for (scenes::Corner& corner : triangle.corners) {
      corner = {corner.x, corner.y, corner.x + f, corner.y + 25 - f};
    }
    corners.write_on_host(std::as_bytes(std::span(triangle.corners)));
    scenes::animate(image.vulkan(), first + frame);
    interop.hand_to_gl({&image, &corners});  // "ready"
    scenes::draw_over(kBackground, screen, triangle, image.gl(), &corners.gl());
    interop.hand_to_vulkan({&image, &corners});  // "complete"

    Reference expected = scenes::flat_picture(screen.spec().extent, kBackground);
    scenes::draw(expected, triangle, scenes::animation(image.spec().extent, first + frame));
    expect_frame(interop, "GL", frame, gl::read_pixels(screen, {}), expected);
  }
}

void render_composite(Interop& interop, Method method) {
  interop.require_sharing();
  interop.choose(method);
  gl::Texture screen(interop.gl(), color_spec({200, 150}));
  const std::uint32_t first = interop.next_seed();
  unsigned frame = 0;
  for (const Extent window : {Extent{131, 97}, Extent{170, 121}, Extent{64, 64}}) {
    SharedImage image(interop, color_spec(window));
    vulkan::Image depth(interop.vulkan(), {.format = &depth16_format(), .extent = window});
    depth.allocate();
    for (const unsigned last = frame + kFrames / 3; frame < last; ++frame) {
      const scenes::Scene scene = scenes::cube_scene(first + 7 * frame);
      const scenes::Sprite placed = scenes::rectangle({frame, 24 - frame}, window, 0.75F);
      scenes::render(image.vulkan(), depth, scene);
      image.hand_to_gl();
      scenes::draw_over(kBackground, screen, placed, image.gl());
      image.hand_to_vulkan();

      Reference expected = scenes::flat_picture(screen.spec().extent, kBackground);
      scenes::draw(expected, placed, scenes::rasterize(scene, window));
      expect_frame(interop, "GL", frame, gl::read_pixels(screen, {}), expected);
    }
  }
}

void overlay(Interop& interop, Method method) {
  interop.require_sharing();
  interop.choose(method);
  SharedImage image(interop, color_spec({161, 101}));
  gl::Texture badge(interop.gl(), color_spec(kOddExtent));
  const std::uint32_t first = interop.next_seed();
  const Patch badge_texels = pattern(badge.spec(), {0, first});
  gl::upload(badge, badge_texels);
  for (unsigned frame = 0; frame < kFrames; ++frame) {
    const scenes::Sprite placed = scenes::rectangle({3 * frame, 2 * frame}, kOddExtent, 1.0F);
    scenes::animate(image.vulkan(), first + frame);
    image.hand_to_gl();
    scenes::draw(image.gl(), placed, badge);
    image.hand_to_vulkan();

    Reference expected = scenes::animation(image.spec().extent, first + frame);
    scenes::draw(expected, placed, {badge_texels.texels});
    expect_frame(interop, "Vulkan", frame, vulkan::download(image.vulkan(), {}), expected);
  }
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "workload",
       .summary = "Whole applications in small, with every frame checked against the CPU.",
       .rules = {{"EXT_external_objects, sections 4.2.3 and 4.2.4",
                  "Two semaphores are enough to pace frames between the APIs."}}});

  for (const Api api : kGlApis) {
    for (const auto& [word, method] :
         {std::pair{"semaphore", Method::semaphore}, {"host_wait", Method::host_wait}}) {
      group.add({api, "compute_triangle", word}, compute_triangle, method);
      group.add({api, "render_composite", word}, render_composite, method);
      group.add({api, "overlay", word}, overlay, method);
    }
  }
}

}  // namespace interop::workload
