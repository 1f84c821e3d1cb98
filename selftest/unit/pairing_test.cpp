#include "interop/pairing.h"

#include <gtest/gtest.h>

#include "base/errors.h"

namespace interop::pairing_test {

Identity device(const char* name, std::uint8_t device_id, std::uint8_t driver_id,
                bool software = false) {
  return {.name = name,
          .driver = "1.0",
          .device_uuids = {Uuid{device_id}},
          .driver_uuid = {driver_id},
          .software = software};
}

// Two equal cards, one of them also under a second Vulkan driver, and a software device.
Devices workstation() {
  return {.vulkan = {device("soft", 9, 9, true), device("Card A (closed)", 1, 5),
                     device("Card A", 1, 4), device("Card A", 2, 4)},
          .gl = {device("card a on GL", 2, 4), device("soft GL", 9, 9),
                 device("card a on GL", 1, 4), device("soft GL", 9, 9)}};
}

std::string refusal(const Devices& devices, std::string_view id) {
  try {
    [[maybe_unused]] const DevicePair pair = devices.choose(id);
  } catch (const CannotRun& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Pairing, NeedsBothUuidsAndPutsHardwareFirst) {
  EXPECT_EQ(workstation().pairs(), (std::vector<DevicePair>{{2, 2}, {3, 0}, {0, 1}}));
}

TEST(Pairing, OneRenderNodeIsEnoughForDmaBufs) {
  Devices board{.vulkan = {device("soft", 9, 9, true), device("GPU", 1, 4)},
                .gl = {device("soft GL", 9, 9), {.name = "GPU on GL", .without_uuid = "none"}}};
  EXPECT_NE(refusal(board, "").find("has no partner"), std::string::npos);
  board.vulkan[1].render_node = 128;
  board.gl[1].render_node = 129;
  EXPECT_NE(refusal(board, "").find("has no partner"), std::string::npos);
  board.gl[1].render_node = 128;
  EXPECT_EQ(board.choose(""), (DevicePair{.vulkan = 1, .gl = 1, .dma_buf_only = true}));
  board.force = true;
  EXPECT_EQ(board.choose(""), (DevicePair{.vulkan = 1, .gl = 1, .forced = true}));
}

TEST(Pairing, OneGpuHasOneDeviceUuid) {
  EXPECT_FALSE(uuid_fault(device("GPU", 1, 4), device("GPU on GL", 1, 4)));
  EXPECT_TRUE(uuid_fault(device("GPU", 1, 4), device("GPU on GL", 2, 4)));
  EXPECT_TRUE(uuid_fault(device("GPU", 1, 4), device("GPU on GL", 2, 5)));
  EXPECT_TRUE(uuid_fault(device("GPU", 1, 4), {.name = "GPU on GL", .without_uuid = "none"}));
  EXPECT_TRUE(uuid_fault(device("GPU", 1, 4), device("GPU on GL", 1, 0)));
}

TEST(Pairing, DriverUuidsMayDifferUnlessTheReleaseIsTheSame) {
  const auto blamed = [](const char* in_vulkan, const char* in_gl) {
    Identity vulkan = device("GPU", 1, 4);
    Identity gl = device("GPU on GL", 1, 5);
    vulkan.driver = in_vulkan;
    gl.driver = in_gl;
    return uuid_fault(vulkan, gl).has_value();
  };
  EXPECT_TRUE(blamed("open Stack 25.0.7-2 (LLVM 19.1.7)", "4.6 (Core Profile) Stack 25.0.7-2"));
  EXPECT_TRUE(blamed("Closed 535.54.03", "4.6.0 Closed 535.54.03"));
  EXPECT_TRUE(blamed("Stack 25.1.0-devel (git-abc)", "4.6 Stack 25.1.0-devel (git-abc)"));
  EXPECT_FALSE(blamed("Stack 25.1.0-devel (git-abc)", "4.6 Stack 25.1.0-devel (git-def)"));
  EXPECT_FALSE(blamed("open Stack 25.0.7 (LLVM 19.1.7)", "4.6 Stack 24.3.1 (LLVM 19.1.7)"));
  EXPECT_FALSE(blamed("Other driver 2023.Q4.1 (LLPC)", "4.6 (Core Profile) Stack 25.0.7"));
  EXPECT_FALSE(blamed("version 0x1", ""));
}

TEST(Pairing, SoftwareGlOnAGpusNodeIsNotItsPartner) {
  Devices board{
      .vulkan = {device("GPU", 1, 4)}, .gl = {device("soft GL", 9, 9)}, .wants_software_gl = true};
  board.vulkan[0].render_node = board.gl[0].render_node = 128;
  EXPECT_TRUE(board.pairs().empty());
  board.wants_software_gl = false;
  board.vulkan.push_back(device("soft", 9, 9, true));
  EXPECT_EQ(board.pairs(), (std::vector<DevicePair>{{1, 0}}));
}

TEST(Pairing, ChoosesByIndexUuidOrName) {
  const Devices devices = workstation();
  EXPECT_EQ(devices.choose(""), (DevicePair{2, 2}));
  EXPECT_EQ(devices.choose("1"), (DevicePair{3, 0}));
  EXPECT_EQ(devices.choose("02000000-0000-0000-0000-000000000000"), (DevicePair{3, 0}));
  EXPECT_EQ(devices.choose("02000000000000000000000000000000"), (DevicePair{3, 0}));
  EXPECT_EQ(devices.choose("SOFT"), (DevicePair{0, 1}));
}

TEST(Pairing, RefusesAChoiceThatIsNotOnePair) {
  EXPECT_NE(refusal(workstation(), "card").find("several pairs"), std::string::npos);
  EXPECT_NE(refusal(workstation(), "3").find("no pair"), std::string::npos);
  EXPECT_NE(refusal(workstation(), "closed").find("no pair"), std::string::npos);
}

TEST(Pairing, LeavesOutContextsThatCannotShare) {
  Devices devices{{device("v", 1, 1)}, {device("two GPUs", 1, 1), device("old", 1, 1)}};
  devices.gl[0].device_uuids.push_back({2});
  devices.gl[1].unusable = "it lacks the extension";
  EXPECT_TRUE(devices.pairs().empty());
}

TEST(Pairing, WithoutAPairShowsBothSidesAndAdvice) {
  const std::string text = refusal({{device("left", 1, 2)}, {device("right", 1, 3)}}, "");
  for (const char* part :
       {"left", "right", "02000000-", "03000000-", "mesa-vulkan-drivers", "VK_ICD_FILENAMES"}) {
    EXPECT_NE(text.find(part), std::string::npos) << part;
  }
}

// A self-built Vulkan driver beside the system's GL, and the software pair.
Devices two_builds() {
  return {.vulkan = {device("soft", 9, 9, true), device("Card", 1, 2)},
          .gl = {device("other card", 5, 5), device("card", 1, 3), device("soft GL", 9, 9, true)}};
}

TEST(Pairing, NeverPutsSoftwareInPlaceOfAGpu) {
  const std::string text = refusal(two_builds(), "");
  for (const char* part : {"the GPU Card has no partner", "--force-pair", "--device 0"}) {
    EXPECT_NE(text.find(part), std::string::npos) << part;
  }
  EXPECT_EQ(two_builds().choose("soft"), (DevicePair{0, 2}));
}

TEST(Pairing, CountsAGpuThatOnlyEglLists) {
  Devices devices = two_builds();
  devices.vulkan.pop_back();
  EXPECT_NE(refusal(devices, "").find("the GPU other card has no partner"), std::string::npos);
  devices.wants_software_gl = true;
  EXPECT_EQ(devices.choose(""), (DevicePair{0, 2}));
}

TEST(Pairing, TakesADisplayThatFellBackOnSoftwareForNoGpu) {
  const Devices devices{{device("soft", 9, 9, true)},
                        {device("soft GL", 9, 9), device("soft GL", 9, 9, true)}};
  EXPECT_EQ(devices.choose(""), (DevicePair{0, 0}));
}

TEST(Pairing, ForcesOnlyLoneDevicesAndTheLikeliestFirst) {
  Devices devices = two_builds();
  devices.force = true;
  EXPECT_EQ(devices.pairs(), (std::vector<DevicePair>{{1, 1, true}, {1, 0, true}, {0, 2}}));
  EXPECT_EQ(devices.choose(""), (DevicePair{1, 1, true}));
  EXPECT_NE(devices.describe().find("Pair 0 (forced)"), std::string::npos);
}

TEST(Pairing, ForcesAContextWithoutUuids) {
  Devices devices{{device("v", 0, 0, true)}, {device("mute", 0, 0, true)}};
  devices.gl[0].without_uuid = "it does not answer";
  EXPECT_NE(refusal(devices, "").find("--force-pair"), std::string::npos);
  devices.force = true;
  EXPECT_EQ(devices.choose(""), (DevicePair{0, 0, true}));
}

TEST(Pairing, FindsThePartnerAmongOtherDevicesAndDrivers) {
  const std::vector others{device("another GPU", 2, 1), device("another driver", 1, 2),
                           device("it", 1, 1)};
  EXPECT_EQ(find_partner(device("v", 1, 1), others), 2U);
  EXPECT_EQ(find_partner(device("v", 3, 1), others), std::nullopt);
}

}  // namespace interop::pairing_test
