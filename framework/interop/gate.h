// How ownership of shared objects passes between Vulkan and GL. Every handover goes through a gate:
// one side gives, and then the other takes.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "gl/semaphore.h"
#include "interop/method.h"
#include "vulkan/buffer.h"
#include "vulkan/fence.h"
#include "vulkan/image.h"
#include "vulkan/semaphore.h"

namespace interop {

// The objects that change hands together. Each side needs only its own handles.
struct Cargo {
  struct Image {
    vulkan::Image* vulkan = nullptr;
    GLuint gl = 0;
    // In which it crosses. Without a semaphore GL cannot be told, and it is the general one.
    vk::ImageLayout layout = vk::ImageLayout::eGeneral;
    int dma_buf = -1;  // for the methods that keep their fences in it
  };
  struct Buffer {
    vulkan::Buffer* vulkan = nullptr;
    GLuint gl = 0;
  };

  std::vector<Image> images{};
  std::vector<Buffer> buffers{};
};

std::string_view name_of(Method method);
// Skips the case unless both sides have what a method starts from.
void require_method(const vulkan::Device& device, const gl::Context& context, Method method);
// Semaphores, if both sides offer them.
Method best_method(const vulkan::Device& device, const gl::Context& context);

// The two sides can lie in different processes, each with a gate of its own.
class Gate {
 public:
  explicit Gate(Method method) : method_(method) {}

  // Each skips the case if its side lacks the method. GL's side takes Vulkan's export_fd().
  void open_in_vulkan(vulkan::Device& device, std::uint64_t first_value = 0);
  [[nodiscard]] UniqueFd export_fd() const;
  void open_in_gl(gl::Context& context, UniqueFd fd);

  // `value` is for timelines.
  void vulkan_gives(const Cargo& cargo, std::uint64_t value = 0);
  void gl_takes(gl::Context& context, const Cargo& cargo, std::uint64_t value = 0);
  void gl_gives(gl::Context& context, const Cargo& cargo, std::uint64_t value = 0);
  void vulkan_takes(const Cargo& cargo, std::uint64_t value = 0);

  // From a give to its take, for the methods with sync fds.
  UniqueFd sync_fd;

  // For the cases about semaphores themselves.
  std::optional<vulkan::Semaphore> vulkan_semaphore;
  std::optional<gl::Semaphore> gl_semaphore;
  // The signal flushes by itself only since revision 15 of EXT_external_objects.
  bool flush_after_signal = true;
  // False in a race's control: the giver's work is submitted, and nothing waits for it.
  bool orders = true;
  // For the next give or take: see Manner.
  bool alone = false;
  gl::Context* first_waiter = nullptr;

 private:
  [[nodiscard]] bool uses_semaphore() const { return is_semaphore(method_); }
  [[nodiscard]] vk::ImageLayout layout_of(const Cargo::Image& image) const {
    return uses_semaphore() ? image.layout : vk::ImageLayout::eGeneral;
  }

  [[nodiscard]] bool through_dma_bufs() const { return needs_dma_bufs(method_); }

  void attach_sync_fd(const Cargo& cargo);
  void signal_in_vulkan(std::uint64_t value);
  void wait_in_vulkan(std::uint64_t value);

  Method method_;
  std::optional<vulkan::Fence> fence_;
  vulkan::Device* device_ = nullptr;
};

}  // namespace interop
