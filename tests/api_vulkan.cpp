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
  group.add({"vulkan", "requirements", "buffer"}, buffer_answers);
  group.add({"vulkan", "bad_import", "semaphore", "opaque_fd"}, file_as_semaphore,
            vulkan::SemaphoreHandle::eOpaqueFd);
  group.add({"vulkan", "bad_import", "semaphore", "sync_fd"}, file_as_semaphore,
            vulkan::SemaphoreHandle::eSyncFd);
  group.add({"vulkan", "bad_import", "fence", "sync_fd"}, file_as_fence);
}

}  // namespace interop::api_vulkan
