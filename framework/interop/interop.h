#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "interop/handover.h"
#include "interop/rig.h"

namespace interop {

// An object that both Vulkan and GL can hold.
class Shared {
 public:
  Shared() = default;
  Shared(const Shared&) = delete;
  Shared& operator=(const Shared&) = delete;
  virtual ~Shared() = default;

  virtual void add_to(Cargo& cargo) = 0;
  // In a control run, these stand for the handover: the giving side checks its own copy, and the
  // other gets the expected contents from the CPU.
  virtual void carry_to_gl() = 0;
  virtual void carry_to_vulkan() = 0;
};

// A control run repeats a case with ordinary objects in each API, and shares nothing.
enum class Mode { shared, control };

// What one case works with, and what it has to say.
class Interop {
 public:
  Interop(Rig& rig, std::optional<Api> api, Mode mode, std::uint32_t seed);
  Interop(const Interop&) = delete;
  Interop& operator=(const Interop&) = delete;
  ~Interop();

  Rig& rig() { return rig_; }
  vulkan::Device& vulkan() { return rig_.vulkan(); }
  // The context of the case's API, which becomes current on first use.
  gl::Context& gl();
  [[nodiscard]] bool control() const { return mode_ == Mode::control; }

  // For the patterns of one more object.
  std::uint32_t next_seed() { return seed_ += 0x9E3779B9; }

  void hand_to_gl(const std::vector<Shared*>& objects);
  void hand_to_vulkan(const std::vector<Shared*>& objects);

  // Records what the case did, so that a failure can say what crossed where.
  void step(std::string what);
  [[nodiscard]] const std::deque<std::string>& steps() const { return steps_; }
  // For behaviour that is suspect but that no specification clearly forbids.
  void warn(std::string what) { warnings_.push_back(std::move(what)); }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  // Ends a case that found nothing wrong: all its work must finish, and without an error.
  void settle();

 private:
  Handover& handover();

  Rig& rig_;
  Api api_;
  Mode mode_;
  std::uint32_t seed_;
  gl::Context* context_ = nullptr;
  std::unique_ptr<Handover> handover_;
  std::deque<std::string> steps_;
  std::vector<std::string> warnings_;
};

}  // namespace interop
