// Every kind of image, size and mip chain: the two drivers must agree on where each texel lies.
#include <algorithm>
#include <bit>
#include <set>

#include "checks/directions.h"
#include "harness/registry.h"

namespace interop::image_shape {
namespace {

struct Kind {
  std::string_view name;
  Shape shape;
  unsigned depth;
  unsigned samples = 1;

  [[nodiscard]] bool one_row() const { return shape == Shape::d1 || shape == Shape::d1_array; }
  [[nodiscard]] bool cube() const { return shape == Shape::cube || shape == Shape::cube_array; }
};

struct Size {
  std::string_view name;
  unsigned width;
  unsigned height;

  [[nodiscard]] bool large() const { return width > 1000; }
};

enum class Chain { one_level, some_levels, all_levels };

// Rows may be appended to these tables only together with new loops below: the rotations take their
// lengths, and users' baselines hold the names that result.
constexpr std::array<Kind, 9> kKinds{{{"2d", Shape::d2, 1},
                                      {"1d", Shape::d1, 1},
                                      {"1d_array", Shape::d1_array, 3},
                                      {"2d_array", Shape::d2_array, 3},
                                      {"3d", Shape::d3, 5},
                                      {"cube", Shape::cube, 6},
                                      {"cube_array", Shape::cube_array, 12},
                                      {"2d_ms4", Shape::d2, 1, 4},
                                      {"2d_array_ms4", Shape::d2_array, 2, 4}}};
constexpr std::array<Size, 4> kSmallSizes{
    {{"odd", 37, 21}, {"1x1", 1, 1}, {"tall", 12, 130}, {"square", 32, 32}}};
constexpr Size kWide{"4096_wide", 4096, 3};
constexpr Size kScreen{"1920x1080", 1920, 1080};
constexpr std::array kChains{Chain::one_level, Chain::some_levels, Chain::all_levels};
constexpr std::array kChainNames{"one_level", "some_levels", "all_levels"};

// One layer of one level in the middle of the image.
Patch middle_slice(const SharedImage& image, unsigned pass) {
  const ImageSpec& spec = image.spec();
  const Patch whole =
      pattern(spec, image.pass(pass), {spec.levels / 2, spec.format->planes.back().aspect});
  const Extent extent = whole.texels.extent();
  const unsigned layer = extent.depth / spec.samples / 2;
  return {whole.texels.cropped({0, 0, layer * spec.samples},
                               {extent.width, extent.height, spec.samples}),
          whole.part,
          {0, 0, layer}};
}

bool has_several_slices(const ImageSpec& spec) {
  return spec.levels > 1 || spec.extent.depth > 1;
}

void to_gl(Interop& interop, const ImageSpec& spec, Route route) {
  SharedImage image(interop, spec, route.options());
  cross_to_gl(image);
  if (has_several_slices(spec)) {
    image.hand_to_vulkan();
    image.write(vulkan::plain_writer(image.vulkan()), middle_slice(image, 1));
    image.hand_to_gl();
    image.expect_in_gl();
  }
}

void to_vulkan(Interop& interop, const ImageSpec& spec, Route route) {
  SharedImage image(interop, spec, route.options());
  cross_to_vulkan(image);
  if (has_several_slices(spec)) {
    // A render target finds its level and layer by other code than an upload does. Three-channel
    // formats are seldom renderable, whatever the table allows.
    const bool draws =
        image.allows_gl_use(Use::render) && spec.format->planes.back().layout.channels.size() != 3;
    image.hand_to_gl();
    image.write(draws ? gl::kDraw : gl::plain_writer(spec), middle_slice(image, 2));
    image.hand_to_vulkan();
    image.expect_in_vulkan();
  }
}

// Whether both APIs define such an image.
bool exists(const Format& format, const Kind& kind, const Size& size, Chain chain) {
  const bool renders =
      possible(format, Api::gl, Use::render) || possible(format, Api::gles, Use::render);
  return (!kind.one_row() || (!format.compression && format.on_gl.texture.possible())) &&
         (kind.shape != Shape::d3 || format.plain()) && (kind.samples == 1 || renders) &&
         (chain == Chain::one_level || (kind.samples == 1 && size.width > 1)) &&
         !(kind.cube() && size.large()) &&  // it would be square, and take gigabytes
         !(kind.one_row() && size.height > 1000);
}

class Planner {
 public:
  Planner(Group& group, const Format& format) : group_(group), format_(format) {}

  // Adds one direction, by `turn`, which also chooses the route.
  void add(const Kind& kind, const Size& size, Chain chain, unsigned turn,
           Tiling tiling = Tiling::optimal) {
    if (!exists(format_, kind, size, chain)) {
      chain = Chain::one_level;
    }
    Route route = route_for(format_, turn);
    const bool desktop_only =
        kind.one_row() || (kind.samples > 1 && !possible(format_, Api::gles, Use::render));
    if (desktop_only) {
      route.api = Api::gl;
    }
    if (!exists(format_, kind, size, chain)) {
      return;
    }
    ImageSpec spec{.format = &format_,
                   .tiling = tiling,
                   .shape = kind.shape,
                   .extent = {size.width, kind.cube() ? size.width : size.height, kind.depth},
                   .samples = kind.samples};
    spec.extent.height = kind.one_row() ? 1 : spec.extent.height;
    const unsigned all = std::bit_width(std::max(
        {spec.extent.width, spec.extent.height, kind.shape == Shape::d3 ? kind.depth : 1}));
    spec.levels = std::array{1U, all / 2, all}.at(static_cast<std::size_t>(chain));

    const bool towards_gl = turn % 2 == 0;
    CaseName name(spec, route.api, route.entry_name(), Parameter{"shape", kind.name},
                  Parameter{"size", size.name},
                  Parameter{"levels", kChainNames.at(static_cast<std::size_t>(chain))},
                  towards_gl ? "to_gl" : "to_vulkan");
    if (names_.insert(name.text).second) {
      group_.add(std::move(name), towards_gl ? to_gl : to_vulkan, spec, route);
    }
  }

  // The format meets every kind in both directions, and every size, chain and tiling.
  void add_pairs() {
    const unsigned id = format_.vk_format;
    for (unsigned k = 0; k < kKinds.size(); ++k) {
      for (const unsigned direction : {0, 1}) {
        add(kKinds[k], kSmallSizes.at((id + k + direction) % kSmallSizes.size()),
            kChains.at((id / 2 + k + direction) % kChains.size()), 2 * k + direction);
      }
    }
    for (unsigned c = 0; c < kChains.size(); ++c) {
      add(kKinds[0], kSmallSizes[0], kChains[c], id + c);
    }
    for (unsigned s = 0; s < kSmallSizes.size(); ++s) {
      add(kKinds[0], kSmallSizes[s], Chain::one_level, id + s, Tiling::linear);
    }
    add(kKinds[0], kWide, kChains.at(id % kChains.size()), id + 1);
    add(kKinds[0], kScreen, Chain::one_level, id);
  }

  // One format carries the other axes' pairs with each other. Append only: `turn` shapes the names.
  void add_product() {
    unsigned turn = 0;
    for (const Kind& kind : kKinds) {
      for (const Chain chain : kChains) {
        for (const Size& size :
             {kSmallSizes[0], kSmallSizes[1], kSmallSizes[2], kSmallSizes[3], kWide}) {
          add(kind, size, chain, turn++);
          add(kind, size, chain, turn++);
        }
        add(kind, kSmallSizes[0], chain, turn++, Tiling::linear);
      }
    }
    add(kKinds[0], kWide, Chain::one_level, 0, Tiling::linear);
  }

  void add_screens() {
    for (unsigned k = 0; k < kKinds.size(); ++k) {
      Kind kind = kKinds[k];
      // More slices of this size would only take longer.
      kind.depth = std::min(kind.depth, kind.samples > 1 ? 1U : 2U);
      add(kind, kScreen, k == 0 ? Chain::all_levels : Chain::one_level, 2 * k + 1);
    }
    add(kKinds[0], kScreen, Chain::some_levels, 0);
    add(kKinds[0], kScreen, Chain::one_level, 1, Tiling::linear);
  }

 private:
  Group& group_;
  const Format& format_;
  std::set<std::string> names_;
};

}  // namespace

void add_cases(Registry& registry) {
  Group& group =
      registry.group({.name = "image_shape",
                      .summary = "1D, 3D, array, cube and multisample images, from 1x1 to 4096 "
                                 "wide, with whole and partial mip chains. "
                                 "Every texel and sample crosses, and writing one level or layer "
                                 "leaves the others intact. Views of "
                                 "imported textures, and mipmaps that GL generates.",
                      .rules = {{"EXT_external_objects, chapter 8",
                                 "Each of the 1D, 2D, 3D and multisample TexStorage families has a "
                                 "form for memory objects, bound or by name."}}});

  for (const Format& format : registry.formats()) {
    if (!format.named_in_gl()) {
      continue;
    }
    Planner planner(group, format);
    planner.add_pairs();
    if (format.name == "R8G8B8A8_UNORM") {
      planner.add_product();
    } else if (format.name == "R8_UNORM") {
      planner.add_screens();
    }
  }
}

}  // namespace interop::image_shape
