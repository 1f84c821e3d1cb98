#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace interop {

using Uuid = std::array<std::uint8_t, 16>;

std::string to_string(const Uuid& uuid);

// How one API describes one of its devices.
struct Identity {
  std::string name;
  std::string driver;
  std::vector<Uuid> device_uuids;  // several for a GL context that spans GPUs
  Uuid driver_uuid{};
  bool software = false;
  std::string unusable;           // why no case can use the device; empty if one can
  std::string without_uuid;       // why it has no UUIDs; empty if it has
  std::uint64_t render_node = 0;  // the device number of its DRM render node; 0 if it names none
};

}  // namespace interop
