// Which Vulkan device and which EGL device may share (EXT_external_objects, section 4.2.1).
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/identity.h"

namespace interop {

struct DevicePair {
  std::size_t vulkan = 0;
  std::size_t gl = 0;

  bool operator==(const DevicePair&) const = default;
};

struct Devices {
  std::vector<Identity> vulkan;
  std::vector<Identity> gl;

  // Those whose device UUID and driver UUID both agree, hardware first.
  [[nodiscard]] std::vector<DevicePair> pairs() const;
  // The pair with that index, UUID or part of a name; the first for an empty `id`.
  // Throws CannotRun, with every device and what to do, unless exactly one fits.
  [[nodiscard]] DevicePair choose(std::string_view id) const;
  // The numbered pairs, and then the devices that have no partner.
  [[nodiscard]] std::string describe() const;
};

// The first of `others` that may share with the Vulkan device.
std::optional<std::size_t> find_partner(const Identity& vulkan,
                                        const std::vector<Identity>& others);

}  // namespace interop
