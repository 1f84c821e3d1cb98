// Sync fds order the two APIs' work, through EGL's native fences.
#include "checks/directions.h"
#include "checks/fd_ownership.h"
#include "checks/image_source.h"
#include "checks/leaks.h"
#include "drm/sync_file.h"
#include "gl/native_fence.h"
#include "harness/script_cases.h"
#include "vulkan/queue.h"

namespace interop::fence {
namespace {

using drm::signals_at_once;

constexpr auto kExport = vk::ExternalFenceFeatureFlagBits::eExportable;
constexpr auto kImport = vk::ExternalFenceFeatureFlagBits::eImportable;

constexpr std::array<std::pair<std::string_view, Method>, 3> kMethods{
    {{"server_wait", Method::fence},
     {"client_wait", Method::fence_on_host},
     {"semaphore", Method::sync_semaphore}}};

// A real descriptor, which Vulkan need not give for work that has finished.
UniqueFd fd_from_egl(Interop& interop) {
  gl::require_native_fences(interop.gl());
  return gl::NativeFence(interop.gl()).export_fd();
}

void matrix(Interop& interop, const Format* format, const ImageSource& source, Method method) {
  interop.choose(method);
  source.for_each_layout(interop, *format, [&](const ImageSource& each) {
    const auto image = each.make(interop, *format, kOddExtent);
    round_trip(*image);
    round_trip(*image, 2);
  });
}

void export_resets_fence(Interop& interop, bool submitted) {
  vulkan::Fence fence(interop.vulkan(), kExport, !submitted);
  if (submitted) {
    fence.submit();
    fence.wait();
  }
  check(signals_at_once(fence.export_fd()), "the sync fd of a signalled fence has not signalled");
  check(!fence.signalled(), "exporting a sync fd did not reset the fence");
  fence.reset();  // Debian 12's validation aborts on a fence that only an export has reset
  fence.submit();
  fence.wait();
}

void export_resets_semaphore(Interop& interop) {
  vulkan::Semaphore semaphore(interop.vulkan(), vulkan::SemaphoreHandle::eSyncFd);
  // No query shows a binary semaphore's state, so the reset shows only as reuse.
  for (unsigned round = 0; round < 3; ++round) {
    semaphore.signal();
    const UniqueFd fd = semaphore.export_fd();
    interop.vulkan().queue().finish();
    check(signals_at_once(fd), "the queue is idle, but the semaphore's sync fd has not signalled");
  }
}

void minus_one_into_fence(Interop& interop) {
  vulkan::Fence fence(interop.vulkan(), kImport);
  fence.import({});
  check(fence.signalled(), "a fence that imported the sync fd -1 has not signalled");
  fence.reset();
  check(!fence.signalled(), "a reset did not bring back the fence's own payload");
}

void minus_one_into_semaphore(Interop& interop) {
  vulkan::Semaphore semaphore(interop.vulkan(), std::nullopt);
  semaphore.import_sync_fd({});
  semaphore.wait();
  interop.vulkan().queue().finish();
}

void attributes(Interop& interop) {
  gl::require_native_fences(interop.gl());
  const gl::NativeFence own(interop.gl());
  own.wait_on_host();
  UniqueFd fd = own.export_fd();
  check(signals_at_once(fd), "EGL's fence has signalled, but its sync fd has not");
  const gl::NativeFence imported(interop.gl(), std::move(fd));
  for (const gl::NativeFence* fence : {&own, &imported}) {
    check(fence->attribute(EGL_SYNC_TYPE_KHR) == EGL_SYNC_NATIVE_FENCE_ANDROID,
          "the sync object's type is not native fence");
    check(fence->attribute(EGL_SYNC_STATUS_KHR) == EGL_SIGNALED_KHR,
          "a fence that has signalled has another status");
  }
  check(own.attribute(EGL_SYNC_CONDITION_KHR) == EGL_SYNC_PRIOR_COMMANDS_COMPLETE_KHR,
        "a new fence has the wrong condition");
  check(imported.attribute(EGL_SYNC_CONDITION_KHR) == EGL_SYNC_NATIVE_FENCE_SIGNALED_ANDROID,
        "an imported fence has the wrong condition");
}

void unknown_attribute(Interop& interop) {
  gl::require_native_fences(interop.gl());
  const std::array<EGLint, 3> list{EGL_WIDTH, 1, EGL_NONE};
  EGLSyncKHR sync =
      eglCreateSyncKHR(interop.gl().display().handle(), EGL_SYNC_NATIVE_FENCE_ANDROID, list.data());
  const EGLint error = eglGetError();
  if (sync != EGL_NO_SYNC_KHR) {
    eglDestroySyncKHR(interop.gl().display().handle(), sync);
  }
  gl::expect_egl_error(error, EGL_BAD_ATTRIBUTE, "an unknown attribute");
  gl::NativeFence(interop.gl()).wait_on_host();
}

void egl_takes_fd(Interop& interop) {
  std::optional<gl::NativeFence> fence;
  expect_taken_and_closed_once(
      interop, fd_from_egl(interop),
      [&](UniqueFd fd) { fence.emplace(interop.gl(), std::move(fd)); },
      [&] {
        fence->wait_on_host();
        fence.reset();
      });
}

void vulkan_takes_fd(Interop& interop) {
  std::optional<vulkan::Fence> fence(std::in_place, interop.vulkan(), kImport);
  expect_taken_and_closed_once(
      interop, fd_from_egl(interop), [&](UniqueFd fd) { fence->import(std::move(fd)); },
      [&] {
        fence->wait();
        fence.reset();
      });
}

void no_leak(Interop& interop, Method method) {
  interop.choose(method);
  expect_no_leak([&](unsigned /*round*/) {
    interop.hand_to_gl({});
    interop.hand_to_vulkan({});
  });
}

void add_matrix_cases(Group& group, const Format& format, Api api) {
  const auto& [word, method] =
      kMethods.at((format.vk_format / 4 + (api == Api::gl ? 0 : 1)) % kMethods.size());
  if (format.plain() && format.drm_fourcc != 0) {
    group.add({format, Tiling::modifier, api, word}, matrix, &format, kDmaBufImages, method);
  }
  if (format.vk_format % 4 == 1 && format.support(api).texture.possible()) {
    group.add({format, Tiling::optimal, api, word}, matrix, &format, kOpaqueImages, method);
  }
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "fence",
       .summary =
           "Vulkan's fences and semaphores become EGL's native fences through sync fds, and back: "
           "client and server waits, "
           "slow producers, pending fences, implicit synchronisation, the fd -1, reset on export, "
           "descriptors, and a sample of the formats.",
       .rules = {
           {"EGL_ANDROID_native_fence_sync, section 3.8.1",
            "A new fence has a descriptor after a flush, which signals when the earlier commands "
            "are complete."},
           {"EGL_ANDROID_native_fence_sync, section 3.8.1",
            "An imported fence signals with its descriptor, which becomes EGL's."},
           {"Vulkan, Importing Fence Payloads and Importing Semaphore Payloads",
            "Exporting a sync fd resets a fence, and lets a semaphore be signalled again."},
           {"Vulkan, vkImportFenceFdKHR and vkImportSemaphoreFdKHR, with their structures",
            "An import takes the descriptor and is temporary, and -1 has signalled already."}}});

  for (const Api api : kGlApis) {
    for (const Format& format : registry.formats()) {
      add_matrix_cases(group, format, api);
    }
    for (const auto& [word, method] : kMethods) {
      for (const ImageSource& source : {kOpaqueImages, kDmaBufImages}) {
        const auto dma_buf = source.dma_buf ? std::optional(sequences::DmaBuf{}) : std::nullopt;
        group.cases.push_back(race_case({api, source.name, word, "to_gl"},
                                        sequences::kOnlyTowardsGl, method, dma_buf));
        for (const sequences::PlainRace& race : sequences::kPlainRaces) {
          group.cases.push_back(
              race_case({api, source.name, word, "slow", race}, race, method, dma_buf));
        }
      }
      group.add({api, "no_leak", word}, no_leak, method);
    }
    group.add({api, "attributes"}, attributes);
    group.add({api, "unknown_attribute"}, unknown_attribute);
    group.add({api, "fd_ownership", "egl"}, egl_takes_fd);
    group.add({api, "fd_ownership", "vulkan"}, vulkan_takes_fd);
  }
  group.add({"vulkan", "export_resets", "fence"}, export_resets_fence, true);
  group.add({"vulkan", "export_resets", "fence_created_signalled"}, export_resets_fence, false);
  group.add({"vulkan", "export_resets", "semaphore"}, export_resets_semaphore);
  group.add({"vulkan", "minus_one", "fence"}, minus_one_into_fence);
  group.add({"vulkan", "minus_one", "semaphore"}, minus_one_into_semaphore);
}

}  // namespace interop::fence
