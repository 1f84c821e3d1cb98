#pragma once

#include "gl/buffer_ways.h"
#include "interop/allocation.h"
#include "interop/tracked_buffer.h"

namespace interop {

// A Vulkan buffer and a GL buffer in the same memory. Vulkan holds it first.
class SharedBuffer : public TrackedBuffer, public Shared {
 public:
  SharedBuffer(Interop& interop, std::size_t size, const ShareOptions& options = {});
  ~SharedBuffer() override;

  void bind(std::shared_ptr<Allocation> allocation, vk::DeviceSize offset = 0);
  // Binds an allocation that has `spare` bytes after the buffer, unless it must be dedicated.
  void bind_with_room(vk::DeviceSize spare = 4096, vk::MemoryPropertyFlags required = {});
  void import(const gl::Buffer::BeforeStorage& before = {});

  gl::Buffer& gl();
  void delete_in_gl() { buffer_.reset(); }
  Allocation& allocation() { return *allocation_; }
  // GL must hold the buffer, and keeps it.
  void free_vulkan();

  void hand_to_gl() { interop().hand_to_gl({this}); }
  void hand_to_vulkan() { interop().hand_to_vulkan({this}); }

  // Each covers as many of the way's units as fit. The bytes after them must stay as they are.
  void fill(const gl::BufferWriter& writer, unsigned pass);
  void expect(const gl::BufferReader& reader);
  void fill_in_gl(unsigned pass) { fill(gl::buffer_writers().front(), pass); }
  void expect_in_gl() { expect(gl::buffer_readers().front()); }

  void add_to(Cargo& cargo) override;
  void carry_to_gl() override;
  void carry_to_vulkan() override;

 private:
  gl::EntryPoints entry_points_;
  vk::DeviceSize offset_ = 0;
  std::shared_ptr<Allocation> allocation_;
  std::optional<gl::Buffer> buffer_;
};

}  // namespace interop
