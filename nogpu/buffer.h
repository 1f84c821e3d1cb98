// A GEM buffer object. Its file is also its dma-buf.
#pragma once

#include "shared_file.h"

namespace nogpu {

struct BufferRules {
  bool no_export = false;
  bool no_mapping = false;
};

class Buffer {
 public:
  // The size is rounded up to whole pages.
  static Buffer create(std::uint64_t size, BufferRules rules = {});
  // For the application's own memory, which can be neither exported nor mapped again.
  static Buffer wrap(std::uint64_t address, std::uint64_t size);
  static Buffer import(int fd);

  bool operator==(const Buffer&) const = default;
  std::uint64_t size() const { return file_->size(); }
  bool can_map() const;
  // Takes DRM_CLOEXEC and DRM_RDWR.
  Fd export_fd(std::uint32_t flags) const;
  void* map(const MapRequest& request, std::uint64_t offset) const;
  // As the GPU would, whatever the rules.
  void read(std::uint64_t offset, void* bytes, std::size_t count) const;
  void write(std::uint64_t offset, const void* bytes, std::size_t count) const;

  // What a kernel driver knows of the object, in every process that has it.
  template <typename Notes>
  Notes notes() const {
    return file_->state<Annotated<Notes>>()->notes;
  }
  template <typename Notes, typename Change>
  void change_notes(const Change& change) const {
    change(file_->state<Annotated<Notes>>()->notes);
  }

 private:
  struct Common {
    BufferRules rules;
    bool exported;
    bool writable;
  };
  template <typename Notes>
  struct Annotated {
    Common common;
    Notes notes;
  };

  explicit Buffer(std::shared_ptr<SharedFile> file) : file_(std::move(file)) {}

  std::shared_ptr<SharedFile> file_;
};

// mmap of a dma-buf.
void* map_dma_buf(const MapRequest& request, int fd, std::uint64_t offset);

}  // namespace nogpu
