// What Vulkan knows of an exported allocation. It lies in the allocation's own tail, so it reaches
// every importer, in any process, with the fd.
#pragma once

#include <vulkan/vulkan.h>

#include <array>
#include <atomic>
#include <memory>

#include "mapping.h"

namespace emulated {

enum class Holder { nobody, vulkan, other_api };

// An image or a buffer in the allocation.
struct Resident {
  VkDeviceSize offset;
  VkDeviceSize size;
  VkImageCreateInfo image;  // all zero for a buffer
  VkImageUsageFlags supported_usage;
  VkDeviceSize row_pitch;  // of a linear image
  VkDeviceSize slice_pitch;

  Holder holder;
  VkImageLayout layout;
  std::uint64_t releases;       // by Vulkan
  std::uint64_t version;        // of the bytes
  std::atomic<int> unfinished;  // shadows that have been used since they were last written back

  [[nodiscard]] bool is_image() const { return image.format != VK_FORMAT_UNDEFINED; }
};

struct Ledger {
  static constexpr std::uint64_t kMagic = 0x4C45'4447'4552'2121;
  static constexpr VkDeviceSize kAlignment = 64;

  static VkDeviceSize offset_after(VkDeviceSize size) {
    return (size + kAlignment - 1) / kAlignment * kAlignment;
  }

  std::uint64_t magic = kMagic;
  VkDeviceSize size = 0;  // as the application asked for it
  bool dedicated = false;
  unsigned count = 0;
  std::array<Resident, 16> residents{};
};

// An exported allocation, opened through its fd.
class Exported {
 public:
  // Null if the descriptor is not one of ours. It stays the caller's either way.
  static std::shared_ptr<Exported> open(int fd);
  explicit Exported(int fd);

  [[nodiscard]] Ledger& ledger() const { return *ledger_; }
  [[nodiscard]] std::span<std::byte> bytes_of(const Resident& resident) const {
    return mapping_.bytes().subspan(data_start_ + resident.offset, resident.size);
  }
  // The newest image or buffer at that offset, or null.
  [[nodiscard]] Resident* find(VkDeviceSize offset, bool image) const;
  // A new file that Mesa takes for an allocation of the same size, and where its data starts.
  [[nodiscard]] UniqueFd make_empty_twin() const;
  [[nodiscard]] std::size_t data_start() const { return data_start_; }

 private:
  Mapping mapping_;
  Ledger* ledger_ = nullptr;
  std::size_t data_start_ = 0;
};

}  // namespace emulated
