#include "interop/object_facts.h"

namespace interop {
namespace {

std::string handle_name(vulkan::Sharing sharing) {
  using Handle = vk::ExternalMemoryHandleTypeFlagBits;
  if (!sharing) {
    return "none";
  }
  if (*sharing == Handle::eOpaqueFd) {
    return "opaque_fd";
  }
  return *sharing == Handle::eDmaBufEXT ? "dma_buf" : "host_memory";
}

}  // namespace

Facts image_facts(const ImageSpec& spec, const vulkan::ImageOptions& options) {
  constexpr std::array kShapes{"1d", "1d_array", "2d", "2d_array", "3d", "cube", "cube_array"};
  const auto [width, height, depth] = spec.extent;
  Facts facts{{"type", "image"},
              {"format", spec.format->name},
              {"tiling", std::string(name_of(spec.tiling))},
              {"shape", kShapes.at(static_cast<std::size_t>(spec.shape))},
              {"size", fmt::format("{}x{}x{}", width, height, depth)},
              {"levels", std::to_string(spec.levels)},
              {"samples", std::to_string(spec.samples)},
              {"handle", handle_name(options.sharing)}};
  if (!options.creation->name.empty()) {
    facts["creation"] = options.creation->name;
  }
  return facts;
}

Facts buffer_facts(std::size_t size, vulkan::Sharing sharing) {
  return {{"type", "buffer"}, {"size", std::to_string(size)}, {"handle", handle_name(sharing)}};
}

}  // namespace interop
