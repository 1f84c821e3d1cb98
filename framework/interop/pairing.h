// Which Vulkan device and which EGL device may share (EXT_external_objects, section 4.2.1).
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/identity.h"
#include "base/record.h"

namespace interop {

struct DevicePair {
  std::size_t vulkan = 0;
  std::size_t gl = 0;
  bool forced = false;        // their UUIDs are missing, or differ
  bool dma_buf_only = false;  // the same, but they are one DRM device

  bool operator==(const DevicePair&) const = default;
};

struct Devices {
  std::vector<Identity> vulkan;
  std::vector<Identity> gl;
  bool force = false;              // also pair the devices that have no partner
  bool wants_software_gl = false;  // so a GPU that only EGL lists is not what the user meant

  // Those whose device UUID and driver UUID both agree, then those with one render node or
  // the forced ones; hardware first.
  [[nodiscard]] std::vector<DevicePair> pairs() const;
  // The pair with that index, UUID or part of a name. For an empty `id` it is the first, unless
  // that is software beside a GPU. Throws CannotRun, with every device and what to do.
  [[nodiscard]] DevicePair choose(std::string_view id) const;
  // The numbered pairs, and then the devices that have no partner.
  [[nodiscard]] std::string describe() const;
};

// Why two APIs' UUIDs cannot be those of one GPU; nothing if they can. Two drivers may share a GPU,
// so driver UUIDs may differ unless both name the same release.
std::optional<Sentence> uuid_fault(const Identity& vulkan, const Identity& gl);

// The first of `others` that may share with the Vulkan device.
std::optional<std::size_t> find_partner(const Identity& vulkan,
                                        const std::vector<Identity>& others);

}  // namespace interop
