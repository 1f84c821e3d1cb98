#pragma once

#include <optional>
#include <span>

#include "format/damage.h"
#include "interop/interop.h"
#include "vulkan/buffer.h"

namespace interop {

// A Vulkan buffer together with what it should hold, which every write keeps up to date.
class TrackedBuffer {
 public:
  TrackedBuffer(Interop& interop, std::size_t size, vulkan::Sharing sharing);

  [[nodiscard]] Interop& interop() const { return interop_; }
  [[nodiscard]] std::size_t size() const { return expected_.count(); }
  [[nodiscard]] const Facts& facts() const { return facts_; }
  vulkan::Buffer& vulkan() { return vulkan_.value(); }
  // As many bytes as the buffer has; each differs from one pass to the next.
  [[nodiscard]] std::vector<std::byte> pattern(unsigned pass) const;

  void write_in_vulkan(std::span<const std::byte> bytes);
  void fill_in_vulkan(unsigned pass) { write_in_vulkan(pattern(pass)); }
  void expect_in_vulkan();
  // Through Vulkan's mapping of the memory.
  void write_on_host(std::span<const std::byte> bytes);
  void expect_on_host();

  // For other ways, which cover the start of the buffer.
  void record_write(std::string_view api, std::string_view way, std::span<const std::byte> bytes);
  void expect_bytes(std::string_view api, std::string_view way, std::span<const std::byte> bytes);

 protected:
  [[nodiscard]] const std::vector<std::byte>& expected() const { return expected_.bytes(); }

  std::optional<vulkan::Buffer> vulkan_;
  Facts facts_;

 private:
  Interop& interop_;
  std::uint32_t seed_;
  Texels expected_;  // one row of bytes
  StaleContents stale_;
};

}  // namespace interop
