// An image or a buffer of a running script, shared or not, with what it should hold.
#pragma once

#include "gl/buffer_ways.h"
#include "interop/shared_buffer.h"
#include "interop/shared_image.h"
#include "sequences/dma_bufs.h"
#include "sequences/play.h"

namespace interop::sequences {

class Object {
 public:
  // Its holder fills it with a pattern. Skips if the driver does not offer such an object.
  Object(Interop& interop, const Declaration& declared, std::uint32_t seed, GLuint unit,
         const DmaBufWishes& wishes);
  Object(const Object&) = delete;
  Object& operator=(const Object&) = delete;
  ~Object();

  [[nodiscard]] const Declaration& declared() const { return declared_; }
  [[nodiscard]] const ImageSpec& spec() const { return declared_.spec; }
  [[nodiscard]] std::uint32_t seed() const { return seed_; }
  [[nodiscard]] Facts facts() const;
  [[nodiscard]] const ImageSpec& spec_as_created() const {
    return shared_image_ ? shared_image_->spec() : spec();
  }
  // Null if it is not shared.
  Shared* shared();
  ImageModel& model() { return shared_image_ ? shared_image_->model() : own_model_; }
  // Skips unless the side may use it so.
  void require(Side side, Use use, bool exact_format = false);

  gl::Texture& texture();
  gl::Buffer& gl_buffer();
  vulkan::Image& image() { return shared_image_ ? shared_image_->vulkan() : image_.value(); }
  vulkan::Buffer& buffer() { return shared_buffer_ ? shared_buffer_->vulkan() : buffer_.value(); }

  gl::KeptBindings& kept() { return kept_; }
  void forget_bindings() { kept_ = {.unit = kept_.unit}; }

  // For shared objects.
  void import_again();
  // The new texture is left attached or bound before it gets its storage.
  void import_again(Binding early);
  void import_into_vertex_array();
  // The new texture or buffer first has mutable storage of its own.
  void import_over_own_storage();
  void import_in_passing_context();
  void swap_import();
  void delete_memory_object();

  // For dma-bufs. These end a control run without an answer.
  DmaBufImage& dma_buf_image();
  void give_image_again();
  void exchange_images(Object& other);
  // Gives the texture storage of its own, draws `junk` there, and gives it its image again.
  void orphan(const Patch& junk, bool by_mipmap);

 private:
  class ModelledBuffer;

  void create_buffer();
  void create_image(const DmaBufWishes& wishes);
  SharedImage& opaque_image() { return dynamic_cast<SharedImage&>(*shared_image_); }
  gl::Texture new_sibling();

  Interop& interop_;
  Declaration declared_;
  std::uint32_t seed_;
  ImageModel own_model_;
  std::optional<gl::MemoryObject> second_import_;
  std::unique_ptr<GlImage> shared_image_;
  std::unique_ptr<SharedBuffer> shared_buffer_;
  std::optional<gl::Texture> texture_;  // for a shared image, that of the import which is idle
  std::optional<gl::Buffer> gl_buffer_;
  std::optional<vulkan::Image> image_;
  std::optional<vulkan::Buffer> buffer_;
  gl::KeptBindings kept_;
};

}  // namespace interop::sequences
