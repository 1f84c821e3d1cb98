#include "interop/tracked_buffer.h"

#include <algorithm>
#include <cstring>

#include "format/pattern.h"
#include "interop/mismatch.h"
#include "interop/object_facts.h"

namespace interop {

TrackedBuffer::TrackedBuffer(Interop& interop, std::size_t size, vulkan::Sharing sharing)
    : vulkan_(std::in_place, interop.vulkan(), size, sharing),
      facts_(buffer_facts(size, sharing)),
      interop_(interop),
      seed_(interop.next_seed()),
      expected_(uniform_layout(1, 8, Numeric::uint), {static_cast<unsigned>(size)}) {
  interop.turn_to(&facts_);
}

std::vector<std::byte> TrackedBuffer::pattern(unsigned pass) const {
  return noise(expected_.layout(), expected_.extent(), {pass, seed_}).bytes();
}

void TrackedBuffer::write_in_vulkan(std::span<const std::byte> bytes) {
  vulkan().upload(bytes);
  record_write("Vulkan", "copy", bytes);
}

void TrackedBuffer::expect_in_vulkan() {
  std::vector<std::byte> bytes(size());
  vulkan().download(bytes);
  expect_bytes("Vulkan", "copy", bytes);
}

void TrackedBuffer::write_on_host(std::span<const std::byte> bytes) {
  std::ranges::copy(bytes, vulkan().map().begin());
  record_write("Vulkan", "mapping", bytes);
}

void TrackedBuffer::expect_on_host() {
  expect_bytes("Vulkan", "mapping", vulkan().map());
}

void TrackedBuffer::record_write(std::string_view api, std::string_view way,
                                 std::span<const std::byte> bytes) {
  interop_.step(fmt::format("{} writes {} bytes of the buffer ({})", api, bytes.size(), way));
  remember_stale(stale_, expected_);
  std::copy(bytes.begin(), bytes.end(), expected_.data());
}

void TrackedBuffer::expect_bytes(std::string_view api, std::string_view way,
                                 std::span<const std::byte> bytes) {
  interop_.step(fmt::format("{} reads the buffer ({})", api, way));
  // One copy, so that the report shows what was compared, should a mapping still change.
  Texels actual(expected_.layout(), {static_cast<unsigned>(bytes.size())});
  std::copy(bytes.begin(), bytes.end(), actual.data());
  if (std::memcmp(actual.data(), expected_.data(), bytes.size()) == 0) {
    return;  // the copies below are only for the report
  }
  StaleContents stale;
  for (const Texels& whole : stale_) {
    stale.push_back(whole.cropped({}, actual.extent()));
  }
  interop_.during(fmt::format("{} reads ({})", api, way), &facts_, [&] {
    expect_texels(interop_, {api, fmt::format("a buffer of {} bytes, shown as one row", size())},
                  actual, {expected_.cropped({}, actual.extent())}, stale);
  });
}

}  // namespace interop
