// Vulkan's half alone: whether its answers about shared objects agree, and imports that must fail.
#include <sys/mman.h>

#include <bit>

#include "checks/fd_ownership.h"
#include "harness/registry.h"
#include "interop/interop.h"
#include "vulkan/buffer.h"
#include "vulkan/fence.h"
#include "vulkan/image.h"
#include "vulkan/queue.h"
#include "vulkan/semaphore.h"

namespace interop::api_vulkan {
namespace {

constexpr auto kOpaqueFd = vk::ExternalMemoryHandleTypeFlagBits::eOpaqueFd;

// An application may trust either the query before creation or the one after it.
template <typename Object>
void expect_answers_agree(const Object& object) {
  const vulkan::Needs needs = object.needs();
  const vk::ExternalMemoryProperties& external = object.external();
  check(bool{external.compatibleHandleTypes & kOpaqueFd},
        "compatibleHandleTypes lacks the handle type that was asked about");
  // needs() is dedicated-only if either query says so.
  check(!needs.dedicated_only ||
            (external.externalMemoryFeatures & vk::ExternalMemoryFeatureFlagBits::eDedicatedOnly),
        "requiresDedicatedAllocation is true, but externalMemoryFeatures lacks DEDICATED_ONLY");
  check(needs.type_bits != 0, "memoryTypeBits allows no memory type");
  check(std::has_single_bit(needs.alignment), "the alignment {} is no power of two",
        needs.alignment);
}

void image_answers(Interop& interop, const ImageSpec& spec) {
  interop.vulkan().require(VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME);
  for (const bool mutable_format : {true, false}) {
    interop.step(mutable_format ? "an image with a mutable format" : "one without");
    expect_answers_agree(vulkan::Image(interop.vulkan(), spec, {kOpaqueFd, mutable_format}));
  }
}

void buffer_answers(Interop& interop) {
  interop.vulkan().require(VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME);
  expect_answers_agree(vulkan::Buffer(interop.vulkan(), 1001, kOpaqueFd));
}

struct HandleType {
  static constexpr std::string_view kParameter = "handle_type";
  std::string_view name;
  vk::ExternalMemoryHandleTypeFlagBits bit;
  std::string_view extension;  // without which nothing can be shared so
};

constexpr std::array<HandleType, 4> kHandleTypes{
    {{"opaque_fd", kOpaqueFd, VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME},
     {"dma_buf", vk::ExternalMemoryHandleTypeFlagBits::eDmaBufEXT,
      VK_EXT_EXTERNAL_MEMORY_DMA_BUF_EXTENSION_NAME},
     {"host_allocation", vk::ExternalMemoryHandleTypeFlagBits::eHostAllocationEXT,
      VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME},
     {"win32", vk::ExternalMemoryHandleTypeFlagBits::eOpaqueWin32, ""}}};

void expect_consistent(Interop& interop, const HandleType& type,
                       const vk::ExternalMemoryProperties& external) {
  if (!vulkan::can_share(external, true) && !vulkan::can_share(external, false)) {
    return;
  }
  if (type.extension.empty()) {
    interop.warn("Vulkan offers to share memory through a handle of Windows");
  }
  check(bool{external.compatibleHandleTypes & type.bit},
        "compatibleHandleTypes lacks the handle type that was asked about");
  if (external.exportFromImportedHandleTypes & ~external.compatibleHandleTypes) {
    interop.warn("exportFromImportedHandleTypes has a type that is not compatible");
  }
}

void handle_type_answers(Interop& interop, const HandleType& type) {
  if (!type.extension.empty()) {
    interop.vulkan().require(type.extension);
  }
  const vk::raii::PhysicalDevice& physical = interop.vulkan().physical();
  interop.step("a buffer");
  expect_consistent(
      interop, type,
      physical
          .getExternalBufferProperties(
              {.usage = vk::BufferUsageFlagBits::eTransferSrc, .handleType = type.bit})
          .externalMemoryProperties);
  for (const auto tiling : {vk::ImageTiling::eOptimal, vk::ImageTiling::eLinear}) {
    interop.step(fmt::format("an image with the tiling {}", vk::to_string(tiling)));
    const vk::PhysicalDeviceExternalImageFormatInfo shared{.handleType = type.bit};
    const vk::PhysicalDeviceImageFormatInfo2 question{.pNext = &shared,
                                                      .format = vk::Format::eR8G8B8A8Unorm,
                                                      .type = vk::ImageType::e2D,
                                                      .tiling = tiling,
                                                      .usage = vk::ImageUsageFlagBits::eSampled};
    vk::ExternalImageFormatProperties external;
    vk::ImageFormatProperties2 answer{.pNext = &external};
    if ((*physical).getImageFormatProperties2(&question, &answer, *physical.getDispatcher()) ==
        vk::Result::eSuccess) {
      expect_consistent(interop, type, external.externalMemoryProperties);
    }
  }
}

// Nothing forbids it in so many words, but two such drivers would pass for one.
void uuids_are_not_zero(Interop& interop) {
  const Identity identity = vulkan::identify(interop.vulkan().physical());
  if (identity.driver_uuid == Uuid{} || identity.device_uuids.front() == Uuid{}) {
    interop.warn("a UUID of Vulkan is all zeros");
  }
}

// A driver may also accept the file, if that gives an object which does no harm. So whatever it
// answers is at most a warning, but a refusal must leave the file and the object as they were.
// Returns whether it refused.
bool refuses_a_file(Interop& interop, const std::function<void(int)>& import) {
  UniqueFd file(memfd_create("no-payload", MFD_CLOEXEC));
  try {
    import(file.get());
  } catch (const vk::DeviceLostError&) {
    throw;
  } catch (const vk::SystemError& error) {
    expect_still_open(file, "a failed import");
    if (error.code() != vk::Result::eErrorInvalidExternalHandle) {
      interop.warn("importing an empty file gave {}, not ErrorInvalidExternalHandle",
                   error.code().message());
    }
    return true;
  }
  file.release();
  interop.warn("importing an empty file succeeded");
  return false;
}

void file_as_semaphore(Interop& interop, vulkan::SemaphoreHandle handle) {
  vulkan::Semaphore semaphore(interop.vulkan(), std::nullopt);
  if (refuses_a_file(interop, [&](int fd) { semaphore.offer(handle, fd); })) {
    semaphore.signal();
    semaphore.wait();
    interop.vulkan().queue().finish();
  }
}

void file_as_fence(Interop& interop) {
  vulkan::Fence fence(interop.vulkan(), vk::ExternalFenceFeatureFlagBits::eImportable);
  if (refuses_a_file(interop, [&](int fd) { fence.offer(fd); })) {
    check(!fence.signalled(), "a failed import signalled the fence");
    fence.submit();
    fence.wait();
  }
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "api",
       .rules = {{"Vulkan, VkMemoryDedicatedRequirements",
                  "Unless it has a DRM format modifier, an object needs a dedicated allocation "
                  "only if its handle type is reported as "
                  "dedicated-only."},
                 {"Vulkan, VkExternalMemoryProperties",
                  "The compatible handle types include the one that was asked about."},
                 {"Vulkan, Importing Semaphore Payloads and Importing Fence Payloads",
                  "A handle that would give a harmful object is refused as invalid."}}});

  for (const Format& format : registry.formats()) {
    for (const Tiling tiling : kTilings) {
      if (const ImageSpec spec{.format = &format, .tiling = tiling}; format.named_in_gl()) {
        group.add({spec, "vulkan", "requirements"}, image_answers, spec);
      }
    }
  }
  for (const HandleType& type : kHandleTypes) {
    group.add({"vulkan", "answers", type}, handle_type_answers, type);
  }
  group.add({"vulkan", "answers", "uuids"}, uuids_are_not_zero);
  group.add({"vulkan", "requirements", "buffer"}, buffer_answers);
  group.add({"vulkan", "bad_import", "semaphore", "opaque_fd"}, file_as_semaphore,
            vulkan::SemaphoreHandle::eOpaqueFd);
  group.add({"vulkan", "bad_import", "semaphore", "sync_fd"}, file_as_semaphore,
            vulkan::SemaphoreHandle::eSyncFd);
  group.add({"vulkan", "bad_import", "fence", "sync_fd"}, file_as_fence);
}

}  // namespace interop::api_vulkan
