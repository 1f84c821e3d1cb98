// Semaphores order Vulkan's and OpenCL's work, as opaque fds and as sync fds.
#include "checks/fd_ownership.h"
#include "checks/leaks.h"
#include "format/own_formats.h"
#include "harness/cl_case.h"
#include "interop/delay.h"
#include "interop/mismatch.h"
#include "interop/race.h"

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

// The forms that drivers without opaque-fd semaphores offer.
void linear_image(Interop& interop, Tiling tiling, bool towards_cl) {
  interop.require_sharing();
  const bool dma_buf = tiling == Tiling::modifier;
  ClLink link(interop, dma_buf ? cl_device_on_same_gpu(interop) : paired_cl_device(interop),
              dma_buf ? ClTransport::dma_buf : ClTransport::opaque_fd, Method::sync_semaphore);
  ClImage image(link, {.format = &rgba8_format(), .tiling = tiling});
  cross_with_cl(link, image, towards_cl, true);  // builds the kernels
  Delay delay(interop, Side::vulkan);
  delay.record();
  cross_with_cl(link, image, towards_cl, true, 4);
}

void race_towards_cl(Interop& interop, Method method, bool reimports) {
  Link link(interop, method);
  link.reimports = reimports;
  ClBuffer buffer(link, 1001);
  Delay delay(interop, Side::vulkan);
  for (unsigned race = 0; race < 3; ++race) {
    delay.record();
    cross_with_cl(link, buffer, true, false, 4 * race);
  }
}

void reimport(Interop& interop) {
  as_race(race_towards_cl)(interop, Method::sync_semaphore, true);
}

void reuse(Interop& interop, Method method) {
  Link link(interop, method);
  ClBuffer buffer(link, 64);
  expect_no_leak(
      [&](unsigned round) { cross_with_cl(link, buffer, round % 2 == 0, false, 4 * round); },
      kLeakRounds / 2);
}

void slow_vulkan(Interop& interop, Method method) {
  as_race(race_towards_cl)(interop, method, false);
}

// As Delay.
class ClDelay {
 public:
  explicit ClDelay(cl::Device& device)
      : sink_(device, 4096), repeats_(repeats_for_a_while([&](unsigned count) {
          spin(count);
          device.finish();
        })) {}
  void record() const { spin(repeats_); }

 private:
  void spin(unsigned repeats) const {
    for (unsigned i = 0; i < repeats; ++i) {
      sink_.device->run("bytes.cl", "", "spin", {1024}, sink_.handle.get());
    }
  }

  cl::Memory sink_;
  unsigned repeats_;
};

void slow_cl(Interop& interop, Method method) {
  std::optional<ClDelay> delay;
  run_race(interop, "OpenCL", [&](Interop& each) {
    require(each.lateness <= Lateness::busy, "OpenCL cannot be held back");
    Link link(each, method);
    ClBuffer buffer(link, 1001);
    cross_with_cl(link, buffer, false, true);  // builds the kernels
    if (!delay) {
      delay.emplace(link.device());
    }
    for (unsigned race = 0; race < 3; ++race) {
      link.to_cl({&buffer});
      delay->record();
      each.mark_late(kClSide);
      buffer.fill_in_cl(4 + race, true);
      link.to_vulkan({&buffer});
      buffer.expect_in_vulkan();
    }
  });
}

cl::Device& device_with_semaphores(Interop& interop) {
  interop.require_sharing();
  cl::Device& device = cl_device_on_same_gpu(interop);
  device.require_final("cl_khr_semaphore");
  return device;
}

// A semaphore that is not external orders two of OpenCL's own queues.
void two_queues(Interop& interop) {
  cl::Device& device = device_with_semaphores(interop);
  const cl::Semaphore semaphore(device, {cl::kSemaphoreType, cl::kBinarySemaphore});
  cl::expect_result(semaphore.error, "creating a semaphore");
  const ClDelay delay(device);
  cl_int error = CL_SUCCESS;
  const cl::Owned<cl_command_queue> reader{
      OPENCL(clCreateCommandQueueWithProperties)(device.context(), device.id(), nullptr, &error),
      OPENCL(clReleaseCommandQueue)};
  cl::expect_result(error, "creating a second queue");
  cl::Memory buffer(device, 1001);
  const std::uint32_t seed = interop.next_seed();
  for (unsigned race = 0; race < 4; ++race) {
    const Texels written = noise(uniform_layout(1, 8, Numeric::uint), {1001}, {race, seed});
    delay.record();
    cl::write_buffer(buffer, written.bytes(), true);
    semaphore.signal();
    cl::expect_result(OPENCL(clFlush)(device.queue()), "clFlush");
    semaphore.wait(reader.get());
    Texels read(written.layout(), written.extent());
    cl::expect_result(OPENCL(clEnqueueReadBuffer)(reader.get(), buffer.handle.get(), CL_TRUE, 0,
                                                  buffer.size, read.data(), 0, nullptr, nullptr),
                      "clEnqueueReadBuffer");
    cl::expect_result(OPENCL(clFinish)(reader.get()), "clFinish");
    device.finish();
    expect_texels(interop, {"OpenCL", "the buffer, in the queue that waited"}, read, {written});
  }
}

void minus_one(Interop& interop) {
  cl::Device& device = cl_device_on_same_gpu(interop);
  cl::require_semaphores(device, cl::kSemaphoreSyncFd);
  cl::Semaphore::imported(device, cl::kSemaphoreSyncFd, {}).wait();
  device.finish();
}

void queries(Interop& interop) {
  cl::Device& device = device_with_semaphores(interop);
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

void plain_errors(Interop& interop) {
  cl::Device& device = device_with_semaphores(interop);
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
}

void errors(Interop& interop) {
  Link link(interop, Method::semaphore);
  plain_errors(interop);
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
                  "In an in-order queue, a signal follows the earlier commands and a wait holds "
                  "back later ones. A wait resets the semaphore."},
                 {"cl_khr_semaphore 1.0",
                  "A semaphore reports its type, context and payload, and bad properties and lists "
                  "are refused."},
                 {"cl_khr_external_semaphore 1.0",
                  "An opaque fd shares the payload and a sync fd copies it; -1 has signalled; an "
                  "import takes the descriptor."},
                 {"cl_khr_external_semaphore_sync_fd 1.0",
                  "Importing a sync fd again is as good as making a new semaphore of it."}}});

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
  for (const auto& [word, tiling] :
       {std::pair{"linear_image", Tiling::linear}, {"dmabuf_image", Tiling::modifier}}) {
    group.add({Api::cl, "sync_fd", word, "to_cl"}, CL_BODY(linear_image), tiling, true);
    group.add({Api::cl, "sync_fd", word, "to_vulkan"}, CL_BODY(linear_image), tiling, false);
  }
  group.add({Api::cl, "sync_fd", "reimport"}, CL_BODY(reimport));
  group.add({Api::cl, "plain", "two_queues"}, CL_BODY(two_queues));
  group.add({Api::cl, "plain", "errors"}, CL_BODY(plain_errors));
  group.add({Api::cl, "sync_fd", "minus_one"}, CL_BODY(minus_one));
  group.add({Api::cl, "queries"}, CL_BODY(queries));
  group.add({Api::cl, "errors"}, CL_BODY(errors));
  group.add({Api::cl, "fd_ownership"}, CL_BODY(fd_ownership));
}

}  // namespace interop::cl_semaphore
