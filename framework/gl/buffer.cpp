#include "gl/buffer.h"

#include <cstring>

#include "base/errors.h"

namespace interop::gl {

Buffer::Buffer(Context& context, std::size_t size, const std::byte* contents) : context_(&context) {
  const Bound bound(GL_COPY_WRITE_BUFFER, *this);
  glBufferData(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(size), contents, GL_DYNAMIC_COPY);
  context.check_errors("glBufferData for an ordinary buffer");
}

Buffer::Buffer(Context& context, std::size_t size, const Storage& storage,
               const BeforeStorage& before)
    : context_(&context) {
  if (storage.entry_points == EntryPoints::dsa) {
    context.require(kNeedsDirectStateAccess, "direct state access");
  }
  if (before) {
    before(*this);
  }
  give_storage(name_, size, storage);
  context.check_import(
      say("giving {} bytes of imported memory at offset {} to a buffer", size, storage.offset));
  const Bound bound(GL_COPY_WRITE_BUFFER, *this);
  GLint stored = 0;
  glGetBufferParameteriv(GL_COPY_WRITE_BUFFER, GL_BUFFER_SIZE, &stored);
  if (stored == 0) {
    throw Refusal("GL", "no storage",
                  say("giving imported memory to a buffer raised no error, but it has no storage"));
  }
}

void Buffer::read(std::span<std::byte> bytes) const {
  context_->collect();
  const Bound bound(GL_COPY_READ_BUFFER, *this);
  const void* mapping = glMapBufferRange(GL_COPY_READ_BUFFER, 0,
                                         static_cast<GLsizeiptr>(bytes.size()), GL_MAP_READ_BIT);
  context_->check_errors("mapping an ordinary buffer");
  check(mapping != nullptr, "mapping an ordinary buffer gave no pointer");
  std::memcpy(bytes.data(), mapping, bytes.size());
  glUnmapBuffer(GL_COPY_READ_BUFFER);
}

Bound::Bound(GLenum target, const Buffer& buffer, bool indexed)
    : target_(target), indexed_(indexed) {
  indexed ? glBindBufferBase(target, 0, buffer.name()) : glBindBuffer(target, buffer.name());
}

Bound::~Bound() {
  indexed_ ? glBindBufferBase(target_, 0, 0) : glBindBuffer(target_, 0);
}

void give_storage(const BufferName& buffer, std::size_t size, const Storage& storage) {
  glBindBuffer(GL_COPY_WRITE_BUFFER, buffer.name());
  if (storage.entry_points == EntryPoints::bind) {
    glBufferStorageMemEXT(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(size), storage.memory,
                          storage.offset);
  }
  glBindBuffer(GL_COPY_WRITE_BUFFER, 0);
  if (storage.entry_points == EntryPoints::dsa) {
    glNamedBufferStorageMemEXT(buffer.name(), static_cast<GLsizeiptr>(size), storage.memory,
                               storage.offset);
  }
}

}  // namespace interop::gl
