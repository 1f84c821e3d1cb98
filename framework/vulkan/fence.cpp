#include "vulkan/fence.h"

#include "base/errors.h"
#include "vulkan/queue.h"

namespace interop::vulkan {
namespace {

constexpr auto kSyncFd = vk::ExternalFenceHandleTypeFlagBits::eSyncFd;

}  // namespace

Fence::Fence(Device& device, vk::ExternalFenceFeatureFlagBits feature, bool signalled)
    : device_(device) {
  device.require(VK_KHR_EXTERNAL_FENCE_FD_EXTENSION_NAME);
  const bool exports = feature == vk::ExternalFenceFeatureFlagBits::eExportable;
  require(bool{device.physical()
                   .getExternalFenceProperties({.handleType = kSyncFd})
                   .externalFenceFeatures &
               feature},
          "Vulkan cannot {} fences as sync fds", exports ? "export" : "import");
  const vk::ExportFenceCreateInfo exported{.handleTypes = kSyncFd};
  fence_ = {device.handle(),
            vk::FenceCreateInfo{
                .pNext = exports ? &exported : nullptr,
                .flags = signalled ? vk::FenceCreateFlagBits::eSignaled : vk::FenceCreateFlags{}}};
}

Fence::~Fence() {
  device_.queue().drain();
}

void Fence::submit() {
  device_.queue().submit(*fence_);
}

UniqueFd Fence::export_fd() const {
  return UniqueFd(device_.handle().getFenceFdKHR({.fence = *fence_, .handleType = kSyncFd}));
}

void Fence::import(UniqueFd fd) {
  offer(fd.get());
  fd.release();
}

void Fence::offer(int fd) {
  device_.handle().importFenceFdKHR({.fence = *fence_,
                                     .flags = vk::FenceImportFlagBits::eTemporary,
                                     .handleType = kSyncFd,
                                     .fd = fd});
}

void Fence::wait() const {
  check(
      device_.handle().waitForFences(
          *fence_, VK_TRUE, std::chrono::nanoseconds(kLongestWait).count()) == vk::Result::eSuccess,
      "a Vulkan fence did not signal within {} s", kLongestWait.count());
}

}  // namespace interop::vulkan
