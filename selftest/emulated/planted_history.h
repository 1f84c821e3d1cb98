// What the faults that need a history share: which imported objects a GL command reaches, and what
// the faulty driver remembers of each. selftest/product/planted_history.csv lists the faults.
#pragma once

#include <functional>

#include "gl_vendor.h"
#include "planted.h"

namespace emulated::gl::history {

using Bytes = std::vector<std::byte>;
// The application's call, as the sound stack would run it.
using Command = std::function<void()>;
using planted::Crossing;
using planted::Fault;
using planted::strike;

// A texture or a buffer. False unless it is imported.
struct Object {
  const Backings* backings = nullptr;
  GLuint name = 0;
  std::shared_ptr<Shadow> shadow{};

  explicit operator bool() const { return shadow != nullptr; }
  [[nodiscard]] const Resident& resident() const { return shadow->resident(); }
  [[nodiscard]] const VkImageCreateInfo& image() const { return resident().image; }
  [[nodiscard]] bool is_one_surface() const;
  [[nodiscard]] bool is_depth_stencil() const;
  // Brings the shadow up to date, so it is only for an object that the command does use.
  [[nodiscard]] Bytes contents() const;
  void overwrite(std::span<const std::byte> bytes, std::size_t offset = 0) const;
  void wipe() const { overwrite(Bytes(contents().size())); }
};

Object imported_texture(GLuint name);
Object imported_buffer(GLuint name);
GLint attachment_parameter(GLenum target, GLenum point, GLenum name);
Object attachment(GLenum target, GLenum point);
GLenum target_of_sampler(GLenum type);
GLenum draw_point(GLint draw_buffer = 0);
// Lets a DSA command be judged like its bind-style twin.
void with_framebuffer(GLenum target, GLuint framebuffer, const Command& command);

// What the driver believes of an object. It drops the belief whenever GL changes the bytes, as a
// driver would, but not when Vulkan does.
struct Belief {
  Bytes seen{};                          // the shadow, as GL or a handover last left it
  Bytes kept{};                          // a copy that the driver trusts
  GLint64 offset = 0;                    // of that copy
  std::optional<std::uint64_t> since{};  // the version of the bytes when the belief was formed
  unsigned count = 0;
};

Belief& belief_of(const Object& object);
// The `damage` of a fault with beliefs, which tells them Vulkan's changes from GL's.
void follow_handover(const Crossing& crossing);

// State that lives as long as a shadow does.
template <typename State>
class PerShadow {
 public:
  State& at(const Object& object) {
    const auto held = lock();
    std::erase_if(states_, [](const auto& entry) { return entry.first.expired(); });
    return states_[object.shadow];
  }

  State* find(const Crossing& crossing) {
    for (auto& [key, state] : states_) {
      if (const auto shadow = key.lock();
          shadow && shadow->bytes().data() == crossing.shadow.data()) {
        return &state;
      }
    }
    return nullptr;
  }

 private:
  std::map<std::weak_ptr<Shadow>, State, std::owner_less<>> states_;
};

std::vector<Fault> cache_faults();
std::vector<Fault> deferral_faults();
std::vector<Fault> move_faults();
std::vector<Fault> path_faults();

}  // namespace emulated::gl::history

namespace emulated::vulkan::history {

std::vector<planted::Fault> acquire_faults();

}  // namespace emulated::vulkan::history
