// The ways in which a case or a run stops early.
#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

namespace interop {

// The driver does not advertise something that the case needs.
struct Skip : std::runtime_error {
  using runtime_error::runtime_error;
};

// The driver broke a rule.
struct Failure : std::runtime_error {
  using runtime_error::runtime_error;
};

// GL will not use an import in a way that Vulkan does. Nothing obliges it to.
struct Declined : Skip {
  using Skip::Skip;
};

// The driver would not import the memory. Whether it had to depends on who laid it out.
struct Refusal : Failure {
  using Failure::Failure;
};

// Growth that goes on. Earlier cases may have set it off, and later ones would inherit it.
struct Leak : Failure {
  using Failure::Failure;
};

// The device is gone or stuck, so this process cannot run another case.
struct DeviceLost : std::runtime_error {
  using runtime_error::runtime_error;
};

// Nothing can run: a bad option, a bad file, or no drivers to test.
struct CannotRun : std::runtime_error {
  using runtime_error::runtime_error;
};

// Skips the case unless the capability is there.
template <typename... Args>
void require(bool advertised, fmt::format_string<Args...> missing, Args&&... args) {
  if (!advertised) {
    throw Skip(fmt::format(missing, std::forward<Args>(args)...));
  }
}

// Fails the case unless the rule holds.
template <typename... Args>
void check(bool holds, fmt::format_string<Args...> complaint, Args&&... args) {
  if (!holds) {
    throw Failure(fmt::format(complaint, std::forward<Args>(args)...));
  }
}

}  // namespace interop
