// Breaks each rule of the emulated OpenCL device once, and sees the error.
#if INTEROP_HAS_OPENCL

#include "interop/cl_objects.h"
#include "rule_test.h"

namespace interop::cl_rules_test {

class ClRule : public RuleTest {
 protected:
  ClLink link_{interop_, paired_cl_device(interop_), ClTransport::opaque_fd};
  ClBuffer buffer_{link_, 64};
};

TEST_F(ClRule, UseWithoutAnAcquire) {
  expect_report("not-acquired", [&] { buffer_.expect_in_cl(true); });
}

TEST_F(ClRule, AcquiredTwice) {
  link_.to_cl({&buffer_});
  expect_report("unpaired-transfer", [&] {
    cl::expect_result(link_.transfer(true, {buffer_.cl().handle.get()}), "acquiring");
  });
}

TEST_F(ClRule, MissingRelease) {
  link_.to_cl({&buffer_});
  buffer_.fill_in_cl(1, false);
  link_.device().finish();
  buffer_.vulkan().acquire();
  expect_report("missing-wait", [&] { buffer_.expect_in_vulkan(); });
}

TEST_F(ClRule, DeviceList) {
  const UniqueFd fd = buffer_.export_fd();
  const auto number = static_cast<cl_ulong>(fd.get());
  EXPECT_EQ(
      cl::Memory(link_.device(), 64, {{cl::kMemoryOpaqueFd, number, cl::kMemoryDevices, 1, 0}})
          .error,
      CL_INVALID_DEVICE);
  expect_report("missing-device-list", [&] {
    cl::expect_result(cl::Memory(link_.device(), 64, {{cl::kMemoryOpaqueFd, number}}).error,
                      "importing");
  });
}

TEST_F(ClRule, WrongPitch) {
  const ImageSpec linear{.format = spec_.format, .tiling = Tiling::linear};
  vulkan::Image image(rig_.vulkan(), linear, {.sharing = link_.sharing()});
  const UniqueFd fd = image.allocate()->export_fd();
  const cl::Origin tight{cl::import_properties(link_.device(), cl::kMemoryOpaqueFd, fd.get()),
                         nullptr, std::size_t{4} * linear.extent.width};
  expect_report("wrong-pitch", [&] {
    cl::expect_result(cl::Memory(link_.device(), linear, tight).error, "importing");
  });
}

}  // namespace interop::cl_rules_test

#endif
