#include "vulkan/semaphore.h"

#include "base/errors.h"
#include "vulkan/queue.h"

namespace interop::vulkan {

vk::ExternalSemaphoreFeatureFlags semaphore_features(const Device& device, SemaphoreHandle handle,
                                                     bool timeline) {
  if (!device.has(VK_KHR_EXTERNAL_SEMAPHORE_FD_EXTENSION_NAME) ||
      (timeline && !device.has(VK_KHR_TIMELINE_SEMAPHORE_EXTENSION_NAME))) {
    return {};
  }
  const vk::SemaphoreTypeCreateInfo type{.semaphoreType = vk::SemaphoreType::eTimeline};
  return device.physical()
      .getExternalSemaphoreProperties({.pNext = timeline ? &type : nullptr, .handleType = handle})
      .externalSemaphoreFeatures;
}

bool exports_semaphores(const Device& device, SemaphoreHandle handle, bool timeline) {
  return bool{semaphore_features(device, handle, timeline) &
              vk::ExternalSemaphoreFeatureFlagBits::eExportable};
}

Semaphore::Semaphore(Device& device, std::optional<SemaphoreHandle> handle,
                     std::optional<std::uint64_t> timeline)
    : device_(device), handle_type_(handle) {
  const vk::SemaphoreTypeCreateInfo type{.semaphoreType = vk::SemaphoreType::eTimeline,
                                         .initialValue = timeline.value_or(0)};
  vk::ExportSemaphoreCreateInfo exported{.pNext = timeline ? &type : nullptr};
  if (handle) {
    require(exports_semaphores(device, *handle, timeline.has_value()),
            "Vulkan cannot export {} semaphores as {}", timeline ? "timeline" : "binary",
            vk::to_string(*handle));
    exported.handleTypes = *handle;
  }
  semaphore_ = {device.handle(),
                vk::SemaphoreCreateInfo{.pNext = handle ? &exported : exported.pNext}};
}

Semaphore::~Semaphore() {
  device_.queue().drain();
}

UniqueFd Semaphore::export_fd() const {
  return UniqueFd(device_.handle().getSemaphoreFdKHR(
      {.semaphore = *semaphore_, .handleType = handle_type_.value()}));
}

void Semaphore::import_sync_fd(UniqueFd fd) {
  offer(SemaphoreHandle::eSyncFd, fd.get());
  fd.release();
}

void Semaphore::offer(SemaphoreHandle handle, int fd) {
  require(
      bool{semaphore_features(device_, handle) & vk::ExternalSemaphoreFeatureFlagBits::eImportable},
      "Vulkan cannot import semaphores as {}", vk::to_string(handle));
  device_.handle().importSemaphoreFdKHR({.semaphore = *semaphore_,
                                         .flags = vk::SemaphoreImportFlagBits::eTemporary,
                                         .handleType = handle,
                                         .fd = fd});
}

void Semaphore::signal(std::uint64_t value) {
  device_.queue().submit({}, {*semaphore_, value});
}

void Semaphore::wait(std::uint64_t value, bool alone) {
  device_.queue().wait_for({*semaphore_, value}, alone);
}

void Semaphore::signal_on_host(std::uint64_t value) const {
  device_.handle().signalSemaphoreKHR({.semaphore = *semaphore_, .value = value});
}

void Semaphore::wait_on_host(std::uint64_t value) const {
  const vk::Result result = device_.handle().waitSemaphoresKHR(
      {.semaphoreCount = 1, .pSemaphores = &*semaphore_, .pValues = &value},
      std::chrono::nanoseconds(kLongestWait).count());
  check(result == vk::Result::eSuccess, "the timeline did not reach {} within {} s", value,
        kLongestWait.count());
}

}  // namespace interop::vulkan
