#pragma once

#include <span>

#include "gl/memory_object.h"

namespace interop::gl {

class Buffer {
 public:
  using BeforeStorage = std::function<void(const Buffer&)>;

  // An ordinary buffer, with those contents if there are any.
  Buffer(Context& context, std::size_t size, const std::byte* contents = nullptr);
  // A buffer in imported memory.
  Buffer(Context& context, std::size_t size, const Storage& storage,
         const BeforeStorage& before = {});

  [[nodiscard]] Context& context() const { return *context_; }
  // For use in another context of the share group.
  void move_to(Context& context) { context_ = &context; }
  [[nodiscard]] GLuint name() const { return name_.name(); }
  // Only an ordinary buffer can be mapped for this.
  void read(std::span<std::byte> bytes) const;

 private:
  Context* context_;
  BufferName name_;
};

// Binds a buffer to a target until the scope ends; with `indexed`, to the target's index 0 as well.
class [[nodiscard]] Bound {
 public:
  Bound(GLenum target, const Buffer& buffer, bool indexed = false);
  Bound(const Bound&) = delete;
  Bound& operator=(const Bound&) = delete;
  ~Bound();

 private:
  GLenum target_;
  bool indexed_;
};

// Calls the glBufferStorageMemEXT of that family, and leaves any error pending.
void give_storage(const BufferName& buffer, std::size_t size, const Storage& storage);

}  // namespace interop::gl
