// Semaphores order Vulkan's and OpenCL's work, as opaque fds and as sync fds.
#include "checks/fd_ownership.h"
#include "checks/leaks.h"
#include "format/own_formats.h"
#include "harness/cl_case.h"
#include "interop/delay.h"

namespace interop::cl_semaphore {
namespace {

#if INTEROP_HAS_OPENCL

struct Link : ClLink {
  Link(Interop& interop, Method method)
      : ClLink(interop, paired_cl_device(interop), ClTransport::opaque_fd, method) {
    interop.require_sharing();
  }
};

void direction(Interop& interop, Method method, bool towards_cl, bool in_kernel) {
  Link link(interop, method);
  ClImage image(link, {.format = &rgba8_format()});
  cross_with_cl(link, image, towards_cl, in_kernel);
}

void reuse(Interop& interop, Method method) {
  Link link(interop, method);
  ClBuffer buffer(link, 64);
  expect_no_leak(
      [&](unsigned round) { cross_with_cl(link, buffer, round % 2 == 0, false, 4 * round); },
      kLeakRounds / 2);
}

void slow_vulkan(Interop& interop, Method method) {
  Link link(interop, method);
  ClBuffer buffer(link, 1001);
  VulkanDelay delay(interop);
  for (unsigned race = 0; race < 3; ++race) {
    delay.record();
    cross_with_cl(link, buffer, true, false, 4 * race);
  }
}

void slow_cl(Interop& interop, Method method) {
  Link link(interop, method);
  ClBuffer buffer(link, 1001);
  cross_with_cl(link, buffer, false, true);  // builds the kernels
  const cl::Memory sink(link.device(), 4096);
  const auto spin = [&](unsigned repeats) {
    for (unsigned i = 0; i < repeats; ++i) {
      link.device().run("bytes.cl", "", "spin", {1024}, sink.handle.get());
    }
  };
  const unsigned repeats = repeats_for_a_while([&](unsigned count) {
    spin(count);
    link.device().finish();
  });
  for (unsigned race = 0; race < 3; ++race) {
    link.to_cl({&buffer});
    spin(repeats);
    buffer.fill_in_cl(4 + race, true);
    link.to_vulkan({&buffer});
    buffer.expect_in_vulkan();
  }
}

void minus_one(Interop& interop) {
  cl::Device& device = paired_cl_device(interop);
  cl::require_semaphores(device, cl::kSemaphoreSyncFd);
  cl::Semaphore::imported(device, cl::kSemaphoreSyncFd, {}).wait();
  device.finish();
}

void queries(Interop& interop) {
  cl::Device& device = paired_cl_device(interop);
  cl::require_semaphores(device, cl::kSemaphoreOpaqueFd);
  check(device.lists(cl::kDeviceSemaphoreTypes, cl::kBinarySemaphore),
        "the device does not list binary semaphores");
  const cl::Semaphore semaphore(device, {cl::kSemaphoreType, cl::kBinarySemaphore});
  cl::expect_result(semaphore.error, "creating a semaphore");
  const auto expect_info = [&](cl_uint name, auto wanted) {
    decltype(wanted) value{};
    // NOLINTNEXTLINE(bugprone-sizeof-expression): one of the values is a handle
    const std::size_t size = sizeof value;
    cl::expect_result(device.extension_function<cl::GetSemaphoreInfo>("clGetSemaphoreInfoKHR")(
                          semaphore.handle.get(), name, size, &value, nullptr),
                      "clGetSemaphoreInfoKHR");
    check(value == wanted, "the semaphore's {:#x} is not what it should be", name);
  };
  expect_info(cl::kSemaphoreType, cl::kBinarySemaphore);
  expect_info(cl::kSemaphoreContext, device.context());
  expect_info(cl::kSemaphorePayload, cl_ulong{0});
  semaphore.signal();
  device.finish();
  expect_info(cl::kSemaphorePayload, cl_ulong{1});
  semaphore.wait();
  device.finish();
  expect_info(cl::kSemaphorePayload, cl_ulong{0});
}

void errors(Interop& interop) {
  Link link(interop, Method::semaphore);
  cl::Device& device = link.device();
  cl::expect_result(cl::Semaphore(device, {}).error, "creating a semaphore without a type",
                    CL_INVALID_VALUE);
  cl::expect_result(
      cl::Semaphore(device, {cl::kSemaphoreType, cl::kBinarySemaphore, CL_MEM_SIZE, 1}).error,
      "creating a semaphore with an unknown property", CL_INVALID_PROPERTY);
  cl::SemaphoreHandle none = nullptr;
  for (const char* command : {"clEnqueueWaitSemaphoresKHR", "clEnqueueSignalSemaphoresKHR"}) {
    auto* use = device.extension_function<cl::UseSemaphores>(command);
    cl::expect_result(use(device.queue(), 0, &none, nullptr, 0, nullptr, nullptr),
                      fmt::format("{} with no semaphores", command), CL_INVALID_VALUE);
    cl::expect_result(use(device.queue(), 1, &none, nullptr, 0, nullptr, nullptr),
                      fmt::format("{} with a null semaphore", command), cl::kInvalidSemaphore);
  }
  ClBuffer buffer(link, 64);
  cross_with_cl(link, buffer, false, false);
}

void fd_ownership(Interop& interop) {
  cl::Device& device = paired_cl_device(interop);
  cl::require_semaphores(device, cl::kSemaphoreOpaqueFd);
  const vulkan::Semaphore exported(interop.vulkan(), vulkan::SemaphoreHandle::eOpaqueFd);
  std::optional<cl::Semaphore> semaphore;
  expect_taken_and_closed_once(
      interop, exported.export_fd(),
      [&](UniqueFd fd) {
        semaphore = cl::Semaphore::imported(device, cl::kSemaphoreOpaqueFd, std::move(fd));
      },
      [&] { semaphore.reset(); });
}

#endif

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "cl_semaphore",
       .summary = "Semaphores order Vulkan's and OpenCL's work, as opaque fds and as sync fds: "
                  "each direction, reuse, slow producers, queries and errors.",
       .rules = {{"cl_khr_semaphore 1.0",
                  "A signal follows the queue's earlier commands, and a wait holds back later ones "
                  "and resets the semaphore."},
                 {"cl_khr_semaphore 1.0",
                  "A semaphore reports its type, context and payload, and bad properties and lists "
                  "are refused."},
                 {"cl_khr_external_semaphore 1.0",
                  "An opaque fd shares the payload and a sync fd copies it; -1 has signalled; an "
                  "import takes the descriptor."}}});

  for (const auto& [kind, by] :
       {std::pair{"opaque_fd", Method::semaphore}, {"sync_fd", Method::sync_semaphore}}) {
    for_cl_ways(
        [&, word = kind, method = by](std::string_view words, bool towards_cl, bool in_kernel) {
          group.add({Api::cl, word, words}, CL_BODY(direction), method, towards_cl, in_kernel);
        });
    group.add({Api::cl, kind, "reuse"}, CL_BODY(reuse), by);
    group.add({Api::cl, kind, "slow", "vulkan_writer"}, CL_BODY(slow_vulkan), by);
    group.add({Api::cl, kind, "slow", "cl_writer"}, CL_BODY(slow_cl), by);
  }
  group.add({Api::cl, "sync_fd", "minus_one"}, CL_BODY(minus_one));
  group.add({Api::cl, "queries"}, CL_BODY(queries));
  group.add({Api::cl, "errors"}, CL_BODY(errors));
  group.add({Api::cl, "fd_ownership"}, CL_BODY(fd_ownership));
}

}  // namespace interop::cl_semaphore
