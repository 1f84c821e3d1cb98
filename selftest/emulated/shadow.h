// GL's or OpenCL's private copy of one image or buffer, which stands for a GPU's caches and
// metadata: bytes enter it and leave it only at a proper handover.
#pragma once

#include <optional>

#include "ledger.h"
#include "scheduler.h"

namespace emulated {

enum class Importer { gl, cl };

class Shadow : public std::enable_shared_from_this<Shadow> {
 public:
  Shadow(Importer importer, std::shared_ptr<Exported> exported, Resident& resident);

  // The file that holds the copy, which Mesa can import. Only the first call gives it.
  UniqueFd take_file() { return std::move(file_); }
  [[nodiscard]] std::span<std::byte> bytes() const {
    return mapping_.bytes().subspan(exported_->data_start(), resident_.size);
  }
  // The object in Vulkan's allocation.
  [[nodiscard]] std::span<std::byte> home() const { return exported_->bytes_of(resident_); }
  [[nodiscard]] const Resident& resident() const { return resident_; }
  [[nodiscard]] bool used() const { return used_; }

  // Each is called where the API is, and returns what to do when the stream gets there. Without a
  // layout, the API has no way to name one.
  std::function<void()> take(std::optional<VkImageLayout> told);
  std::function<void()> give(VkImageLayout layout);
  // After a host wait, which gives nothing up.
  std::function<void()> write_back() { return snapshot(VK_IMAGE_LAYOUT_GENERAL); }

  // Before a command reads or writes the copy, and after the stream's waits. If the copy must be
  // refreshed, `quiesce` first stops the driver's use of it.
  void use(const std::function<void()>& quiesce);

 private:
  std::function<void()> snapshot(VkImageLayout layout);

  Importer importer_;
  std::shared_ptr<Exported> exported_;
  Resident& resident_;
  UniqueFd file_;
  Mapping mapping_;
  std::optional<std::uint64_t> version_;
  // Which of Vulkan's releases this side last took, and last gave back.
  std::optional<std::uint64_t> taken_;
  std::optional<std::uint64_t> given_;
  bool discard_ = false;
  bool used_ = false;
};

}  // namespace emulated
