// Each frame, a kernel animates a shared image and Vulkan draws it on a quad.
#include "format/own_formats.h"
#include "harness/cl_case.h"
#include "interop/mismatch.h"
#include "scenes/painters.h"

namespace interop::workload_cl_pattern {
namespace {

#if INTEROP_HAS_OPENCL

constexpr unsigned kFrames = 24;

void cl_pattern(Interop& interop) {
  interop.require_sharing();
  ClLink link(interop, paired_cl_device(interop), ClTransport::opaque_fd, Method::semaphore);
  ClImage image(link, {.format = &rgba8_format()});
  vulkan::Image screen(interop.vulkan(), {.format = &rgba8_format(), .extent = {128, 72}});
  screen.allocate();
  // Nothing has signalled before the first frame, so that one starts from the set-up's host wait.
  ClLink(interop, link.device(), ClTransport::opaque_fd, Method::host_wait).to_cl({&image});

  const std::uint32_t first = interop.next_seed();
  for (unsigned frame = 0; frame < kFrames; ++frame) {
    const scenes::Sprite quad = scenes::rectangle({2 * frame, frame}, kOddExtent, {});
    link.device().run("animate.cl", "", "animate", kOddExtent, image.cl().handle.get(),
                      cl_uint{first + frame});
    link.to_vulkan({&image});
    scenes::draw_over_black(screen, quad, image.vulkan());
    link.to_cl({&image});

    Reference expected = scenes::flat_picture(screen.spec().extent, {});
    scenes::draw(expected, quad, scenes::animation(kOddExtent, first + frame));
    expect_texels(interop, {"Vulkan", fmt::format("frame {}", frame)}, vulkan::download(screen, {}),
                  expected);
  }
  link.to_vulkan({&image});
}

#endif

}  // namespace

void add_cases(Registry& registry) {
  registry
      .group({.name = "workload",
              .rules = {{"cl_khr_external_semaphore 1.0",
                         "Two semaphores are enough to pace frames between OpenCL and Vulkan."}}})
      .add({Api::cl, "cl_pattern"}, CL_BODY(cl_pattern));
}

}  // namespace interop::workload_cl_pattern
