// Neither API allocates: GBM does, or the kernel's system heap, or udmabuf.
#include "checks/alternatives.h"
#include "checks/directions.h"
#include "drm/gbm.h"
#include "format/own_formats.h"
#include "harness/registry.h"
#include "interop/dma_buf_image.h"
#include "interop/mismatch.h"
#include "vulkan/dma_buf.h"

namespace interop::dmabuf_third_party {
namespace {

struct Allocator {
  std::string_view name;
  std::unique_ptr<drm::Buffer> (*in_system_memory)(const ImageSpec&);  // null for GBM
};

constexpr Allocator kGbm{"gbm", nullptr};
constexpr std::array<Allocator, 3> kAllocators{
    {kGbm, {"heap", drm::allocate_in_heap}, {"udmabuf", drm::allocate_udmabuf}}};

class Foreign {
 public:
  Foreign(Interop& interop, const ImageSpec& spec, const Allocator& allocator,
          std::uint64_t modifier)
      : interop_(interop), spec_(spec), seed_(interop.next_seed()) {
    interop.require_sharing();
    const std::string& node = interop.rig().display().render_node();
    const bool gbm = allocator.in_system_memory == nullptr;
    require(!gbm || !node.empty() || interop.rig().gl_identity().software,
            "EGL names no render node for GBM");
    drivers_own_ = gbm && !node.empty();
    buffer = gbm ? drm::allocate_with_gbm(node, spec, modifier) : allocator.in_system_memory(spec);
    buffer->layout.modifier = modifier;
    interop.step(fmt::format("{} allocates, with the pitch {}", allocator.name,
                             buffer->layout.planes[0].pitch));
  }

  // Only what GBM allocated on the paired device must be taken.
  template <typename Import>
  auto import(Import import) const {
    return drivers_own_ ? import() : skip_if_refused(import);
  }

  [[nodiscard]] Texels texels(unsigned pass) const { return pattern(spec_, {pass, seed_}).texels; }

  Reference write_on_cpu(unsigned pass) {
    interop_.step("the CPU writes");
    buffer->write(texels(pass));
    return {texels(pass)};
  }

  void expect_on_cpu(const Reference& written) {
    interop_.step("the CPU reads");
    expect_texels(interop_, {"the CPU", "the dma-buf"}, buffer->read(), written);
  }

  std::unique_ptr<drm::Buffer> buffer;

 private:
  Interop& interop_;
  ImageSpec spec_;
  std::uint32_t seed_;
  bool drivers_own_ = false;
};

void exchange_with_gl(Interop& interop, const ImageSpec& spec, const Allocator& allocator,
                      std::uint64_t modifier) {
  Foreign foreign(interop, spec, allocator, modifier);
  const Reference first = foreign.write_on_cpu(0);
  const gl::EglImage image(interop.gl().display(),
                           gl::dma_buf_attributes(foreign.buffer->fd.get(), spec.format->drm_fourcc,
                                                  spec.extent, foreign.buffer->layout));
  gl::Texture texture = foreign.import(
      [&] { return image.to_texture(interop.gl(), spec, gl::ImageTarget::texture_2d); });
  expect_texels(interop, {"GL", "the dma-buf"}, gl::fetch(texture, {}), first);
  const Reference second = foreign.write_on_cpu(1);
  expect_texels(interop, {"GL", "the dma-buf"}, gl::fetch(texture, {}), second, {first.texels});
  gl::draw(texture, {foreign.texels(2)});
  glFinish();
  foreign.expect_on_cpu({foreign.texels(2), std::vector<std::uint8_t>(spec.extent.count(), 1)});
}

void egl_imports(Interop& interop, const ImageSpec& spec, const Allocator& allocator) {
  exchange_with_gl(
      interop, spec, allocator,
      linear_modifier_for_egl(interop, spec.format->drm_fourcc, gl::ImageTarget::texture_2d));
}

// As before there were modifiers. A driver knows the layout of its own buffers.
void implicit_modifier(Interop& interop, const ImageSpec& spec, const Allocator& allocator) {
  require(gl::may_import(interop.gl().display(), spec.format->drm_fourcc),
          "EGL does not list the fourcc");
  if (allocator.in_system_memory != nullptr || interop.rig().display().render_node().empty()) {
    if (spec.format->name == rgba8_format().name &&
        allocator.in_system_memory == drm::allocate_in_heap) {
      interop.answer_for_premises();
    }
    rest_on_implicit_linear(interop);
  }
  exchange_with_gl(interop, spec, allocator, DmaBufLayout::kImplicit);
}

void vulkan_imports(Interop& interop, const ImageSpec& spec, const Allocator& allocator) {
  Foreign foreign(interop, spec, allocator, DmaBufLayout::kLinear);
  std::optional<vulkan::Image> image;
  foreign.import([&] {
    image.emplace(interop.vulkan(), spec, dma_buf_options(interop, foreign.buffer->layout));
    vulkan::bind_dma_buf(*image, foreign.buffer->fd);
  });
  Gate gate(Method::host_wait);
  gate.open_in_vulkan(interop.vulkan());
  for (const unsigned pass : {0, 2}) {
    const Reference written = foreign.write_on_cpu(pass);
    gate.vulkan_takes({.images = {{&*image}}});
    expect_texels(interop, {"Vulkan", "the dma-buf"}, vulkan::download(*image, {}), written);
    vulkan::upload(*image, {foreign.texels(pass + 1)});
    gate.vulkan_gives({.images = {{&*image}}});
    foreign.expect_on_cpu({foreign.texels(pass + 1)});
  }
}

void both_import(Interop& interop, const ImageSpec& spec, const Allocator& allocator) {
  std::vector<std::uint64_t> modifiers = common_modifiers(interop, *spec.format);
  if (allocator.in_system_memory != nullptr) {
    std::erase_if(modifiers, [](std::uint64_t each) { return each != DmaBufLayout::kLinear; });
    require(!modifiers.empty(), "the two sides do not both list the linear modifier");
  }
  for_each_modifier(interop, modifiers, [&](std::uint64_t modifier) {
    const Foreign foreign(interop, spec, allocator, modifier);
    DmaBufImage image = foreign.import([&] {
      return DmaBufImage(interop, spec, {foreign.buffer->layout, foreign.buffer->fd.duplicate()});
    });
    round_trip(image);
  });
}

void sample_foreign(Interop& side, const ImageSpec& spec, const Allocator& allocator,
                    std::uint64_t modifier) {
  Foreign foreign(side, spec, allocator, modifier);
  const Reference written = foreign.write_on_cpu(0);
  const gl::EglImage image(side.gl().display(),
                           gl::dma_buf_attributes(foreign.buffer->fd.get(), spec.format->drm_fourcc,
                                                  spec.extent, foreign.buffer->layout));
  gl::Texture texture = image.to_texture(side.gl(), spec, gl::ImageTarget::texture_2d);
  expect_texels(side, {"GL", "the dma-buf"}, gl::fetch(texture, {}), written);
}

// Where no modifier is common, every other case may take a refusal for a freedom.
void egl_takes_some_dma_buf(Interop& interop) {
  const ImageSpec spec{.format = &rgba8_format(), .tiling = Tiling::modifier, .extent = {256, 64}};
  require(gl::may_import(interop.gl().display(), spec.format->drm_fourcc),
          "EGL does not list the fourcc");
  Alternatives alternatives(interop);
  alternatives.attempt("Vulkan's image", [&](Interop& side) {
    DmaBufImage image(side, spec, common_modifiers(side, *spec.format).front());
    cross_to_gl(image);
  });
  const auto attempt_with = [&](const Allocator& allocator) {
    alternatives.attempt(fmt::format("{} and no modifier", allocator.name), [&](Interop& side) {
      sample_foreign(side, spec, allocator, DmaBufLayout::kImplicit);
    });
    alternatives.attempt(allocator.name, [&](Interop& side) {
      sample_foreign(
          side, spec, allocator,
          linear_modifier_for_egl(side, spec.format->drm_fourcc, gl::ImageTarget::texture_2d));
    });
  };
  attempt_with(kGbm);
  // A GPU may be unable to reach system memory, so that alone convicts none.
  if (alternatives.any_ran() || interop.rig().vulkan_identity().software) {
    std::ranges::for_each(std::span(kAllocators).subspan(1), attempt_with);
  }
  require(alternatives.any_ran(), "nothing here allocates a dma-buf that EGL must take");
  alternatives.expect_one_worked("EGL lists dma-bufs, but shares none");
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "dmabuf",
       .rules = {{"Linux, Buffer Sharing and Synchronization",
                  "Between the two calls of DMA_BUF_IOCTL_SYNC, the CPU and the devices agree on a "
                  "dma-buf's bytes."},
                 {"EGL_EXT_image_dma_buf_import_modifiers, section 2.5.1",
                  "An import may name no modifier, and the layout is then the driver's choice."}}});

  for (const Api api : kGlApis) {
    group.add({api, "carries_data"}, egl_takes_some_dma_buf);
  }
  for (const Format& format : registry.formats()) {
    if (format.drm_fourcc == 0 || !format.plain()) {
      continue;
    }
    const ImageSpec spec{.format = &format, .tiling = Tiling::modifier, .extent = {131, 69}};
    const Api api = kGlApis.at(format.vk_format % 2);
    for (const Allocator& allocator : kAllocators) {
      group.add({spec, api, "third_party", allocator.name, "both"}, both_import, spec, allocator);
      // The CPU's view of a buffer does not depend on the format.
      if (format.name == "R8G8B8A8_UNORM" || format.name == "B8G8R8A8_UNORM") {
        group.add({spec, api, "third_party", allocator.name, "egl"}, egl_imports, spec, allocator);
        group.add({spec, api, "third_party", allocator.name, "implicit_modifier"},
                  implicit_modifier, spec, allocator);
        group.add({spec, "third_party", allocator.name, "vulkan"}, vulkan_imports, spec, allocator);
      }
    }
  }
}

}  // namespace interop::dmabuf_third_party
