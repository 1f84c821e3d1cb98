// Breaks each rule of the emulated stack once, and sees the error.
#include "checks/directions.h"
#include "checks/test_gate.h"
#include "gl/framebuffer.h"
#include "gl/on_purpose.h"
#include "rule_test.h"

namespace interop::gl_rules_test {

using Layout = vk::ImageLayout;

class Rule : public RuleTest {
 protected:
  void import_as(SharedImage& image, std::uint64_t size, bool dedicated) {
    const gl::MemoryObject memory(interop_.gl(), image.allocation().vulkan()->export_fd(), size,
                                  dedicated);
  }
};

TEST_F(Rule, NothingIsReportedForARightHandover) {
  EXPECT_NE(rig_.vulkan_identity().name.find("emulated"), std::string::npos);
  EXPECT_NE(rig_.gl_identity().name.find("emulated"), std::string::npos);
  SharedImage image(interop_, spec_);
  EXPECT_NO_THROW(round_trip(image));
}

TEST_F(Rule, WrongDedicatedFlag) {
  SharedImage image(interop_, spec_, {Stage::bound});
  expect_report("wrong-dedicated",
                [&] { import_as(image, image.allocation().vulkan()->size(), true); });
}

TEST_F(Rule, WrongSize) {
  SharedImage image(interop_, spec_, {Stage::bound});
  expect_report("wrong-size", [&] { import_as(image, spec_.extent.count() * 4, false); });
}

TEST_F(Rule, WrongTiling) {
  SharedImage image(interop_, {.format = spec_.format, .tiling = Tiling::linear}, {Stage::bound});
  expect_report("wrong-tiling",
                [&] { gl::Texture(interop_.gl(), spec_, gl::Storage{image.allocation().gl()}); });
}

TEST_F(Rule, MissingMutableFlag) {
  vulkan::Image image(rig_.vulkan(), spec_, {.sharing = opaque_sharing(interop_)});
  const auto allocation = Allocation::for_object(interop_, image.needs());
  image.bind(allocation->vulkan());
  expect_report("missing-mutable",
                [&] { gl::Texture(interop_.gl(), spec_, gl::Storage{allocation->gl()}); });
}

TEST_F(Rule, ADebugGroupWaivesOnlyItsOwnRulesAndOnlyWhileItLasts) {
  vulkan::Image image(rig_.vulkan(), spec_, {.sharing = opaque_sharing(interop_)});
  const auto allocation = Allocation::for_object(interop_, image.needs());
  image.bind(allocation->vulkan());
  const auto import = [&](const char* purpose) {
    const gl::OnPurpose marked(interop_.gl(), purpose);
    gl::Texture(interop_.gl(), spec_, gl::Storage{allocation->gl()});
  };
  import(gl::kAsAnApplication);
  expect_report("missing-mutable", [&] { import(gl::kWithoutTheWait); });
}

TEST_F(Rule, MissingUsage) {
  const vk::ExternalMemoryImageCreateInfo shared{.handleTypes = *opaque_sharing(interop_)};
  const vk::raii::Image image(rig_.vulkan().handle(),
                              {.pNext = &shared,
                               .flags = vk::ImageCreateFlagBits::eMutableFormat,
                               .imageType = vk::ImageType::e2D,
                               .format = vk::Format::eR8G8B8A8Unorm,
                               .extent = {spec_.extent.width, spec_.extent.height, 1},
                               .mipLevels = 1,
                               .arrayLayers = 1,
                               .usage = vk::ImageUsageFlagBits::eSampled});
  const auto allocation = Allocation::for_object(
      interop_, {.size = image.getMemoryRequirements().size, .type_bits = 1});
  image.bindMemory(allocation->vulkan()->handle(), 0);
  expect_report("missing-usage",
                [&] { gl::Texture(interop_.gl(), spec_, gl::Storage{allocation->gl()}); });
}

TEST_F(Rule, DedicatedOnly) {
  SharedImage image(interop_, {.format = spec_.format, .samples = 4}, {Stage::created});
  vulkan::Needs needs = image.vulkan().needs();
  ASSERT_TRUE(needs.dedicated_only);
  needs.dedicated_only = needs.dedicated_preferred = false;
  expect_report("dedicated-only", [&] { image.bind(Allocation::for_object(interop_, needs)); });
}

TEST_F(Rule, SharedImagesAreNotHostVisible) {
  SharedImage image(interop_, spec_);
  EXPECT_TRUE(
      vulkan::usable_types(rig_.vulkan(), image.vulkan().needs().type_bits, vulkan::kMappable)
          .empty());
  expect_report("not-host-visible", [&] { image.allocation().vulkan()->mapped(); });
}

TEST_F(Rule, WrongLayoutToldToGl) {
  TestGate gate(interop_);
  SharedImage image(interop_, spec_);
  image.fill_in_vulkan(0);
  gate.vulkan_gives(cargo_of({&image}, Layout::eTransferSrcOptimal));
  gate.gl_takes(interop_.gl(), cargo_of({&image}, Layout::eColorAttachmentOptimal));
  expect_report("wrong-layout", [&] { image.expect_in_gl(); });
}

TEST_F(Rule, LayoutNotToldToGl) {
  TestGate gate(interop_);
  SharedImage image(interop_, spec_);
  image.fill_in_vulkan(0);
  gate.vulkan_gives(cargo_of({&image}, Layout::eTransferSrcOptimal));
  gate.gl_takes(interop_.gl(), {});
  expect_report("wrong-layout", [&] { image.expect_in_gl(); });
}

TEST_F(Rule, WrongLayoutAcquired) {
  TestGate gate(interop_);
  SharedImage image(interop_, spec_);
  cross_to_gl(image);
  gate.gl_gives(interop_.gl(), cargo_of({&image}, Layout::eTransferSrcOptimal));
  gate.vulkan_takes(cargo_of({&image}, Layout::eGeneral));
  expect_report("wrong-layout", [&] { image.expect_in_vulkan(); });
}

TEST_F(Rule, MissingRelease) {
  TestGate gate(interop_);
  SharedImage image(interop_, spec_);
  image.fill_in_vulkan(0);
  gate.vulkan_gives({});
  gate.gl_takes(interop_.gl(), cargo_of({&image}, image.vulkan().layout()));
  expect_report("missing-release", [&] { image.expect_in_gl(); });
}

TEST_F(Rule, MissingAcquire) {
  SharedBuffer buffer(interop_, 64);
  cross_to_gl(buffer);
  expect_report("missing-acquire", [&] { buffer.expect_in_vulkan(); });
}

TEST_F(Rule, UseAfterGivingUp) {
  SharedImage image(interop_, spec_);
  cross_to_gl(image);
  image.hand_to_vulkan();
  expect_report("not-held", [&] { image.fill(gl::kDraw, 1); });
}

TEST_F(Rule, GlWithoutAWaitReadsStaleData) {
  TestGate gate(interop_);
  SharedImage image(interop_, spec_);
  round_trip(image);
  const Texels stale = image.model().parts().at({}).now.texels;
  image.fill_in_vulkan(2);
  gate.vulkan_gives(cargo_of({&image}));
  const gl::FramebufferName framebuffer;
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer.name());
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, image.gl().name(), 0);
  expect_report("not-held",
                [&] { EXPECT_TRUE(gl::read_color(stale.layout(), stale.extent()) == stale); });
}

TEST_F(Rule, VulkanWithoutAWaitReadsStaleData) {
  TestGate gate(interop_);
  SharedBuffer buffer(interop_, 64, {Stage::created});
  buffer.bind_with_room(0, vulkan::kMappable);
  buffer.import();
  cross_to_gl(buffer);
  buffer.fill_in_gl(1);
  gate.gl_gives(interop_.gl(), cargo_of({&buffer}));
  EXPECT_TRUE(std::ranges::equal(buffer.vulkan().map(), buffer.pattern(0)));
  buffer.vulkan().acquire();
  expect_report("missing-wait", [&] { buffer.expect_in_vulkan(); });
}

TEST_F(Rule, DoubleSignal) {
  TestGate gate(interop_);
  expect_report("double-signal", [&] {
    gate.vulkan_gives({});
    gate.vulkan_gives({});
  });
}

TEST_F(Rule, WrongSemaphoreType) {
  const TestGate gate(interop_, Method::timeline);
  expect_report("wrong-semaphore-type",
                [&] { gl::Semaphore(interop_.gl(), gate.export_fd(), false); });
}

TEST_F(Rule, EndlessWait) {
  TestGate gate(interop_);
  expect_report("endless-wait", [&] { gate.vulkan_takes({}); });
}

}  // namespace interop::gl_rules_test
