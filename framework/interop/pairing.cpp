#include "interop/pairing.h"

#include <sys/sysmacros.h>

#include <algorithm>
#include <tuple>

#include "base/errors.h"
#include "base/text.h"

namespace interop {
namespace {

constexpr std::string_view kAdvice =
    "Sharing needs a Vulkan device and an EGL device with the same device UUID and driver UUID,\n"
    "or for dma-bufs alone, with the same DRM render node.\n"
    "- Install both halves of one driver, from one build (Debian, Mesa: mesa-vulkan-drivers,\n"
    "  libegl-mesa0 and libgl1-mesa-dri), or select them with VK_ICD_FILENAMES and\n"
    "  __EGL_VENDOR_LIBRARY_FILENAMES.\n"
    "- --force-pair tests two devices whose UUIDs are missing or differ.";

bool can_share(const Identity& vulkan, const Identity& gl) {
  // A context that spans several GPUs would need a Vulkan device group.
  return vulkan.unusable.empty() && gl.unusable.empty() && gl.without_uuid.empty() &&
         vulkan.device_uuids == gl.device_uuids && vulkan.driver_uuid == gl.driver_uuid;
}

bool has_partner(const Identity& gl, const std::vector<Identity>& in_vulkan) {
  return std::ranges::any_of(in_vulkan,
                             [&](const Identity& vulkan) { return can_share(vulkan, gl); });
}

bool both_are_single(const Devices& devices, const Identity& vulkan, const Identity& gl) {
  return vulkan.unusable.empty() && gl.unusable.empty() && !find_partner(vulkan, devices.gl) &&
         !has_partner(gl, devices.vulkan);
}

// Software GL names a GPU's node too, though it does not drive that GPU.
bool on_one_node(const Devices& devices, const Identity& vulkan, const Identity& gl) {
  return (!devices.wants_software_gl || vulkan.software) && gl.render_node != 0 &&
         gl.render_node == vulkan.render_node;
}

// Such as "25.1.0-devel (git-1a2b3c)": a word with two dots or more, and any commit after it.
std::vector<std::string> releases_in(std::string_view driver) {
  std::vector<std::string> releases;
  bool follows_release = false;
  for (const std::string_view word : split(driver, ' ')) {
    if (follows_release && word.starts_with("(git-")) {
      releases.back() += fmt::format(" {}", word);
    }
    follows_release = std::ranges::count(word, '.') >= 2 && word[0] >= '0' && word[0] <= '9';
    if (follows_release) {
      releases.emplace_back(word);
    }
  }
  return releases;
}

// Null if there is none. It is asked only when no GPU is in a pair.
const Identity* find_lone_gpu(const Devices& devices) {
  for (const Identity& vulkan : devices.vulkan) {
    if (!vulkan.software) {
      return &vulkan;
    }
  }
  const auto found = std::ranges::find_if(devices.gl, [&](const Identity& gl) {
    return !gl.software && gl.unusable.empty() && !has_partner(gl, devices.vulkan);
  });
  return found == devices.gl.end() || devices.wants_software_gl ? nullptr : &*found;
}

std::string without_dashes(std::string text) {
  std::erase(text, '-');
  return text;
}

bool is_named(const Identity& device, const std::string& id) {
  const auto is_id = [&](const Uuid& uuid) {
    return without_dashes(to_string(uuid)) == without_dashes(id);
  };
  return to_lower(device.name).find(id) != std::string::npos || is_id(device.driver_uuid) ||
         std::ranges::any_of(device.device_uuids, is_id);
}

std::string describe_device(std::string_view api, const Identity& device) {
  std::string text = fmt::format("  {}: {}; {}\n", api, device.name, device.driver);
  if (!device.unusable.empty()) {
    return text + fmt::format("    cannot share: {}\n", device.unusable);
  }
  if (device.render_node != 0) {
    text += fmt::format("    render node {}:{}\n", major(device.render_node),
                        minor(device.render_node));
  }
  if (!device.without_uuid.empty()) {
    return text + fmt::format("    no UUIDs: {}\n", device.without_uuid);
  }
  for (const Uuid& uuid : device.device_uuids) {
    text += fmt::format("    device UUID {}\n", to_string(uuid));
  }
  return text + fmt::format("    driver UUID {}\n", to_string(device.driver_uuid));
}

std::string describe_unpaired(std::string_view api, const std::vector<Identity>& devices,
                              const std::vector<DevicePair>& pairs, std::size_t DevicePair::*side) {
  std::string text = devices.empty() ? fmt::format("  {}: no device was found\n", api) : "";
  for (std::size_t i = 0; i < devices.size(); ++i) {
    if (std::ranges::find(pairs, i, side) == pairs.end()) {
      text += describe_device(api, devices[i]);
    }
  }
  return text;
}

}  // namespace

std::vector<DevicePair> Devices::pairs() const {
  std::vector<DevicePair> found;
  for (std::size_t v = 0; v < vulkan.size(); ++v) {
    for (std::size_t g = 0; g < gl.size(); ++g) {
      // EGL may list one driver twice, as when a GPU without a driver falls back on software.
      const auto same = [&](DevicePair pair) {
        return pair.vulkan == v && gl[pair.gl].name == gl[g].name;
      };
      const bool single = both_are_single(*this, vulkan[v], gl[g]);
      const bool forced = single && force;
      const bool by_node = single && !force && on_one_node(*this, vulkan[v], gl[g]);
      if ((forced || by_node || can_share(vulkan[v], gl[g])) && std::ranges::none_of(found, same)) {
        found.push_back({v, g, forced, by_node});
      }
    }
  }
  std::ranges::stable_sort(found, {}, [&](DevicePair pair) {
    const Identity& left = vulkan[pair.vulkan];
    const Identity& right = gl[pair.gl];
    // Of the forced pairs, the likeliest is one device under two builds of its driver.
    return std::tuple(left.software, pair.forced || pair.dma_buf_only,
                      left.device_uuids != right.device_uuids,
                      pair.forced && left.software != right.software);
  });
  return found;
}

DevicePair Devices::choose(std::string_view id) const {
  std::vector<DevicePair> fitting = pairs();
  if (fitting.empty()) {
    throw CannotRun(
        fmt::format("no Vulkan device matches an EGL device\n{}{}", describe(), kAdvice));
  }
  const DevicePair first = fitting.front();
  const bool only_software =
      vulkan[first.vulkan].software && (!first.forced || gl[first.gl].software);
  if (const Identity* gpu = id.empty() && only_software ? find_lone_gpu(*this) : nullptr) {
    throw CannotRun(fmt::format(
        "the GPU {} has no partner, and a software device would test nothing of it\n{}{}\n"
        "- --device 0, or a part of its name, tests the software device.",
        gpu->name, describe(), kAdvice));
  }
  const auto index = id.empty() ? 0U : parse_unsigned(id);
  if (index && *index < fitting.size()) {
    return fitting[*index];
  }
  // A short number is an index that is out of range, not a part of some version in a name.
  const bool bad_index = index && id.size() < 3;
  std::erase_if(fitting, [&](DevicePair pair) {
    return bad_index ||
           !(is_named(vulkan[pair.vulkan], to_lower(id)) || is_named(gl[pair.gl], to_lower(id)));
  });
  if (fitting.size() != 1) {
    throw CannotRun(fmt::format("--device '{}' fits {}\n{}", id,
                                fitting.empty() ? "no pair" : "several pairs; give an index",
                                describe()));
  }
  return fitting.front();
}

std::optional<Sentence> uuid_fault(const Identity& vulkan, const Identity& gl) {
  if (!gl.without_uuid.empty()) {
    return say("GL has no UUIDs: {}", gl.without_uuid);
  }
  if (std::ranges::count(gl.device_uuids, vulkan.device_uuids.front()) == 0) {
    return say("GL's device UUID is {}, and Vulkan's is {}", to_string(gl.device_uuids.front()),
               to_string(vulkan.device_uuids.front()));
  }
  if (gl.driver_uuid == vulkan.driver_uuid) {
    return std::nullopt;
  }
  if (gl.driver_uuid == Uuid{} || vulkan.driver_uuid == Uuid{}) {
    return say("{}'s driver UUID is all zero", gl.driver_uuid == Uuid{} ? "GL" : "Vulkan");
  }
  // A later release in Vulkan's text is that of a part, such as its compiler.
  const std::vector<std::string> own = releases_in(vulkan.driver);
  if (!own.empty() && std::ranges::count(releases_in(gl.driver), own.front()) != 0) {
    return say("GL's driver UUID is {}, and Vulkan's is {}, though both drivers are of release {}",
               to_string(gl.driver_uuid), to_string(vulkan.driver_uuid), own.front());
  }
  return std::nullopt;
}

std::optional<std::size_t> find_partner(const Identity& vulkan,
                                        const std::vector<Identity>& others) {
  const auto found =
      std::ranges::find_if(others, [&](const Identity& other) { return can_share(vulkan, other); });
  return found == others.end() ? std::nullopt : std::optional<std::size_t>(found - others.begin());
}

std::string Devices::describe() const {
  const std::vector<DevicePair> found = pairs();
  std::string text;
  for (std::size_t i = 0; i < found.size(); ++i) {
    text += fmt::format("Pair {}{}{}\n{}{}", i, found[i].forced ? " (forced)" : "",
                        found[i].dma_buf_only ? " (by DRM node: no opaque fds)" : "",
                        describe_device("Vulkan", vulkan[found[i].vulkan]),
                        describe_device("GL", gl[found[i].gl]));
  }
  const std::string unpaired = describe_unpaired("Vulkan", vulkan, found, &DevicePair::vulkan) +
                               describe_unpaired("GL", gl, found, &DevicePair::gl);
  return unpaired.empty() ? text : text + "Without a partner\n" + unpaired;
}

}  // namespace interop
