// The image is created as a well-known application does it, and not as the extension asks.
#include "checks/directions.h"
#include "harness/script_cases.h"
#include "interop/premises.h"

namespace interop::application {
namespace {

constexpr vulkan::Writer kClearOnLoad{.name = "clear on load",
                                      .use = Use::render,
                                      .write = vulkan::clear_on_load,
                                      .rounds = true,
                                      .clears = true};

// The rest keeps what the clear wrote, which may be only metadata.
template <typename Writer>
void clear_then_draw(SharedImage& image, const Writer& clear, const Writer& draw, unsigned pass) {
  image.fill(clear, pass);
  for (const Part part : image.spec().parts()) {
    image.write(draw, inner_box(pattern(image.spec(), image.pass(pass + 1), part)));
  }
}

void render_on_each_side(SharedImage& image) {
  clear_then_draw(image, kClearOnLoad, vulkan::kRender, 0);
  image.hand_to_gl();
  image.expect_in_gl();
  clear_then_draw(image, gl::kClear, gl::kDraw, 2);
  image.hand_to_vulkan();
  image.expect_in_vulkan();
}

void write_on_each_side(SharedImage& image, const vulkan::Writer& in_vulkan,
                        const gl::Writer& in_gl) {
  image.fill(in_vulkan, 0);
  image.hand_to_gl();
  image.expect_in_gl();
  if (image.allows_gl_use(in_gl.use)) {
    image.write(in_gl, inner_box(pattern(image.spec(), image.pass(1))));
    image.hand_to_vulkan();
    image.expect_in_vulkan();
  }
}

Use main_use(const vulkan::Creation& creation) {
  if (creation.allows(Use::render)) {
    return Use::render;
  }
  return creation.allows(Use::storage) ? Use::storage : Use::transfer;
}

// This is the one case that reports if GL disagrees with such an image.
void sweep(Interop& interop, const Format* format, const vulkan::Creation* creation) {
  const ImageSpec spec{.format = format, .extent = extent_to_compress(*format, *creation)};
  interop.answer_for(claim_of_creation(interop, *format, spec.tiling, *creation));
  SharedImage image(interop, spec, {.creation = creation});
  switch (main_use(*creation)) {
    case Use::render:
      render_on_each_side(image);
      break;
    case Use::storage:
      write_on_each_side(image, vulkan::kStore, gl::kStore);
      break;
    default:
      write_on_each_side(image, vulkan::kUpload, gl::kUpload);
  }
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "application",
       .summary = "Vulkan's image has only the usage and flags that a well-known application gives "
                  "it, and a size that hardware compresses. Each side clears it and draws a part, "
                  "and the common operations run on it.",
       .rules = {{"EXT_external_objects, issues 13 and 17",
                  "The extension asks for every usage and a mutable format. Applications rely on "
                  "GL's agreeing with the layout of images that lack them."}}});

  for (const Format& format : registry.formats()) {
    unsigned turn = 0;
    for (const vulkan::Creation& creation : vulkan::kApplications) {
      const Api api = route_for(format, turn++).api;
      const Use use = main_use(creation);
      const bool suits = use == Use::render ? !format.compression : format.plain();
      if (format.named_in_gl() && suits && possible(format, api, use)) {
        group.add({format, Tiling::optimal, api, creation}, sweep, &format, &creation);
      }
    }
  }
  for (const vulkan::Creation& creation : vulkan::kApplications) {
    for (const sequences::Setup& setup :
         sequences::setups_for({.name = creation.name, .creation = &creation}, false)) {
      if (setup.operation->common && setup.role != "both") {
        group.cases.push_back(fixed_case(
            {*setup.format, Tiling::optimal, setup.api, creation,
             Parameter{"operation", word_for(*setup.operation)}, Parameter{"role", setup.role}},
            setup));
      }
    }
  }
}

}  // namespace interop::application
