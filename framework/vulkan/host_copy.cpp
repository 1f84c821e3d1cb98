#include "vulkan/host_copy.h"

#include "base/errors.h"
#include "vulkan/host_copy_api.h"
#include "vulkan/queue.h"

namespace interop::vulkan {
namespace {

// The command either reads or overwrites the patch's texels.
void copy_on_host(Image& image, const host_copy::Command& command, const Patch& patch) {
  Device& device = image.device();
  // The one layout in which every driver copies. The wait also completes an acquire.
  image.transition(vk::ImageLayout::eGeneral);
  device.queue().barrier();
  device.queue().finish();

  const auto [offset, extent] = region_of(image.spec(), patch);
  const bool volume = image.spec().shape == Shape::d3;
  const host_copy::Box box{
      .type = command.box_type,
      .host = patch.texels.bytes().data(),
      .subresource = {to_vulkan(patch.part.aspect), patch.part.level, volume ? 0 : offset.z,
                      volume ? 1 : extent.depth},
      .offset = {static_cast<std::int32_t>(offset.x), static_cast<std::int32_t>(offset.y),
                 static_cast<std::int32_t>(volume ? offset.z : 0)},
      .extent = {extent.width, extent.height, volume ? extent.depth : 1}};
  const host_copy::Info info{
      .type = command.info_type, .image = image.handle(), .layout = image.layout(), .boxes = &box};
  const auto function =
      reinterpret_cast<host_copy::Function>(device.handle().getProcAddr(command.name));
  check(function != nullptr, "Vulkan lists {}, but lacks {}", host_copy::kExtension, command.name);
  const auto result =
      static_cast<vk::Result>(function(static_cast<VkDevice>(*device.handle()), &info));
  check(result == vk::Result::eSuccess, "{} gave {}", command.name, vk::to_string(result));
}

}  // namespace

void upload_on_host(Image& image, const Patch& patch) {
  copy_on_host(image, host_copy::kToImage, patch);
}

Texels download_on_host(Image& image, Part part) {
  Patch whole{Texels(image.spec().format->layout(part.aspect), image.spec().stored_extent(part)),
              part};
  copy_on_host(image, host_copy::kToMemory, whole);
  return std::move(whole.texels);
}

}  // namespace interop::vulkan
