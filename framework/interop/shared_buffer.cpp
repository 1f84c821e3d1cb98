#include "interop/shared_buffer.h"

#include "interop/premises.h"

namespace interop {

SharedBuffer::SharedBuffer(Interop& interop, std::size_t size, const ShareOptions& options)
    : TrackedBuffer(interop, size, opaque_sharing(interop)), entry_points_(options.entry_points) {
  rest_on_handover(interop, nullptr);
  if (options.stage >= Stage::bound) {
    bind(Allocation::for_object(interop, vulkan().needs()));
  }
  if (options.stage == Stage::imported) {
    import();
  }
}

SharedBuffer::~SharedBuffer() {
  glFinish();  // as for a SharedImage
}

void SharedBuffer::bind(std::shared_ptr<Allocation> allocation, vk::DeviceSize offset) {
  allocation_ = std::move(allocation);
  offset_ = offset;
  if (offset != 0) {
    facts_["offset"] = std::to_string(offset);
  }
  vulkan().bind(allocation_->vulkan(), offset);
}

void SharedBuffer::bind_with_room(vk::DeviceSize spare, vk::MemoryPropertyFlags required) {
  vulkan::Needs needs = vulkan().needs();
  if (!needs.dedicated_only) {
    needs.size += spare;
    needs.dedicated_preferred = false;
  }
  bind(Allocation::for_object(interop(), needs, required));
}

void SharedBuffer::import(const gl::Buffer::BeforeStorage& before) {
  if (interop().control()) {
    buffer_.emplace(interop().gl(), size());
  } else {
    interop().during("GL imports the buffer", &facts_, [&] {
      buffer_.emplace(interop().gl(), size(),
                      gl::Storage{allocation_->gl(), offset_, entry_points_}, before);
    });
  }
  interop().step(fmt::format("GL imports the buffer at offset {} of {} bytes", offset_,
                             allocation_->vulkan()->size()));
}

gl::Buffer& SharedBuffer::gl() {
  buffer_.value().move_to(interop().gl());
  return *buffer_;
}

void SharedBuffer::free_vulkan() {
  vulkan_.reset();
  allocation_->free_vulkan();
  interop().step("Vulkan destroys the buffer and frees the memory");
}

void SharedBuffer::fill(const gl::BufferWriter& writer, unsigned pass) {
  std::vector<std::byte> bytes = pattern(pass);
  bytes.resize(size() - size() % writer.unit);
  interop().during(fmt::format("GL writes ({})", writer.name), &facts_,
                   [&] { writer.write(gl(), bytes); });
  record_write("GL", writer.name, bytes);
}

void SharedBuffer::expect(const gl::BufferReader& reader) {
  std::vector<std::byte> bytes(size() - size() % reader.unit);
  interop().during(fmt::format("GL reads ({})", reader.name), &facts_,
                   [&] { reader.read(gl(), bytes); });
  expect_bytes("GL", reader.name, bytes);
}

void SharedBuffer::add_to(Cargo& cargo) {
  cargo.buffers.push_back({&vulkan(), gl().name()});
}

void SharedBuffer::carry_to_gl() {
  expect_in_vulkan();
  gl::buffer_writers().front().write(gl(), expected());
}

void SharedBuffer::carry_to_vulkan() {
  expect_in_gl();
  vulkan().upload(expected());
}

}  // namespace interop
