#pragma once

#include <gtest/gtest.h>

#include "format/own_formats.h"
#include "interop/interop.h"
#include "vulkan/queue.h"

namespace interop {

// A broken rule may leave the Vulkan queue lost, so each test has drivers of its own.
class RuleTest : public testing::Test {
 protected:
  // Runs `body`, and expects both a report of the rule and an error from the API.
  template <typename Body>
  void expect_report(std::string_view rule, Body body) {
    testing::internal::CaptureStderr();
    bool threw = false;
    try {
      body();
      interop_.settle();
    } catch (const std::exception&) {
      threw = true;
    }
    const std::string printed = testing::internal::GetCapturedStderr();
    EXPECT_TRUE(printed.starts_with(fmt::format("emulated: {}: ", rule))) << printed;
    EXPECT_TRUE(threw);
  }

  // What an object leaves behind as it is torn down is not the next test's fault.
  void TearDown() override {
    interop_.gl().make_current();
    glFinish();
    interop_.gl().take_error();
  }

  Rig rig_{{}};
  Interop interop_{rig_, {}};
  const ImageSpec spec_{.format = &rgba8_format()};
};

}  // namespace interop
