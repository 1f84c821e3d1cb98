// Each modifier by itself, at sizes that show its tiles, and Vulkan's ways to come by one.
#include "checks/directions.h"
#include "harness/registry.h"
#include "interop/dma_buf_image.h"

namespace interop::dmabuf_modifiers {
namespace {

constexpr unsigned kPlaces = 16;
// Three rows and two columns of the largest tiles, which have 512 by 512 texels of one byte.
constexpr Extent kManyTiles{531, 1061};

// Vulkan holds the image before and after. GL's turn is left out if it cannot render to the image.
void exchange(GlImage& image, const vulkan::Writer& in_vulkan, const gl::Writer& in_gl,
              unsigned pass) {
  image.fill(image.vulkan().allows(in_vulkan.use) ? in_vulkan : vulkan::kUpload, pass);
  image.hand_to_gl();
  image.expect_in_gl();
  try {
    const Patch whole = in_gl.content(image.spec(), image.pass(pass + 1));
    // What a draw leaves out shows whether GL has kept Vulkan's compressed contents.
    image.write(in_gl, in_gl.clears ? whole : inner_box(whole));
  } catch (const Skip& cannot) {
    image.interop().note(fmt::format("GL only sampled: {}", cannot.what()));
  }
  image.hand_to_vulkan();
  image.expect_in_vulkan();
}

// A baseline that excuses a case for one modifier would excuse it for all, and a crash ends a case
// for all. So each modifier also has a case to itself, by its place among those in common.
void by_place(Interop& interop, const ImageSpec& spec, unsigned place) {
  std::vector<std::uint64_t> modifiers = common_modifiers(interop, *spec.format);
  require(place < modifiers.size(), "the two sides list fewer modifiers in common");
  std::ranges::sort(modifiers);
  modifiers = {modifiers.begin() + place,
               place + 1 == kPlaces ? modifiers.end() : modifiers.begin() + place + 1};
  for_each_modifier(interop, modifiers, [&](std::uint64_t modifier) {
    DmaBufImage image(interop, spec, modifier);
    exchange(image, vulkan::kUpload, gl::kClear, 0);
    exchange(image, vulkan::kClear, gl::kDraw, 2);
    exchange(image, vulkan::kRender, gl::kDraw, 4);
  });
}

void large(Interop& interop, const ImageSpec& spec) {
  for_each_modifier(interop, common_modifiers(interop, *spec.format), [&](std::uint64_t modifier) {
    DmaBufImage image(interop, spec, modifier);
    exchange(image, vulkan::kRender, gl::kDraw, 0);
  });
}

// As a Vulkan compositor takes a Vulkan client's buffer.
void vulkan_imports(Interop& interop, const ImageSpec& spec) {
  interop.require_sharing();
  for_each_modifier(interop, common_modifiers(interop, *spec.format), [&](std::uint64_t modifier) {
    DmaBufImage exported(interop, spec, modifier);
    exported.fill(exported.vulkan().allows(Use::render) ? vulkan::kRender : vulkan::kUpload, 0);
    exported.hand_to_gl();
    DmaBufImage imported(interop, spec, {exported.dma_buf.layout, exported.dma_buf.fd.duplicate()});
    imported.model().replace({}, exported.model().parts().at({}).now);
    imported.hand_to_vulkan();
    imported.expect_in_vulkan();
    cross_to_gl(imported, 1);
  });
}

// Vulkan is offered all, and then all but those that it has chosen, while there is a choice.
void vulkan_chooses(Interop& interop, const ImageSpec& spec) {
  interop.require_sharing();
  std::vector<std::uint64_t> offered = common_modifiers(interop, *spec.format);
  std::erase_if(offered, [&](std::uint64_t modifier) {
    try {
      const vulkan::Image trial(interop.vulkan(), spec, dma_buf_options(interop, {modifier}));
      return false;
    } catch (const Skip&) {
      return true;
    }
  });
  require(offered.size() > 1, "the two sides do not list several modifiers in common");
  while (offered.size() > 1) {
    DmaBufImage image(interop, spec, offered.back(),
                      {.other_modifiers = {offered.begin(), offered.end() - 1}});
    const std::uint64_t chosen = image.dma_buf.layout.modifier;
    for_each_modifier(interop, {chosen}, [&](std::uint64_t /*chosen*/) {
      exchange(image, vulkan::kRender, gl::kDraw, 0);
    });
    std::erase(offered, chosen);
  }
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group({.name = "dmabuf",
                                 .rules = {{"Vulkan, VkImageDrmFormatModifierListCreateInfoEXT",
                                            "An image gets one of the modifiers in the list."}}});

  for (const Format& format : registry.formats()) {
    if (format.drm_fourcc == 0 || !format.plain()) {
      continue;
    }
    const auto sized = [&](Extent extent) {
      return ImageSpec{.format = &format, .tiling = Tiling::modifier, .extent = extent};
    };
    const ImageSpec spec = sized({131, 69});
    const Api api = kGlApis.at(format.vk_format % 2);
    const Api other_api = kGlApis.at(1 - format.vk_format % 2);
    for (unsigned place = 0; place < kPlaces; ++place) {
      group.add({spec, api, "each_modifier", std::to_string(place)}, by_place, spec, place);
    }
    group.add({spec, other_api, "vulkan_imports"}, vulkan_imports, spec);
    group.add({spec, other_api, "vulkan_chooses"}, vulkan_chooses, spec);
    group.add({spec, other_api, "large", "531x1061"}, large, sized(kManyTiles));
    // Those that screens have.
    if (format.padded_fourcc != 0 && format.bytes >= 4) {
      group.add({spec, api, "large", "1920x1080"}, large, sized({1920, 1080}));
    }
  }
}

}  // namespace interop::dmabuf_modifiers
