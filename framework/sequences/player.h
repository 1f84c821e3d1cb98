// Runs a script, and checks every read against the model.
#pragma once

#include <map>

#include "sequences/object.h"

namespace interop::sequences {

// What becomes of a step that the driver does not advertise.
enum class Unadvertised { left_out, skips_case };

void play(Interop& interop, const Script& script, Unadvertised policy = Unadvertised::left_out);

// What stays. Drivers have separate caches for each.
enum class Binding { texture, framebuffer, buffer };
inline constexpr std::array kBindings{Binding::texture, Binding::framebuffer, Binding::buffer};
std::string_view word_for(Binding binding);

// Without a semaphore that lists it, nothing promises that GL sees Vulkan's writes in an object
// that has stayed bound (OpenGL 4.6, section 5.3.3).
Premise bindings_may_stay(Api api, Binding binding);
// Its plainest exchange: GL reads twice, Vulkan writes, and GL reads again.
Script rereading(Api api, Binding binding, bool left_bound);

class Player {
 public:
  Player(Interop& interop, const Script& script, Unadvertised policy);
  Player(const Player&) = delete;
  Player& operator=(const Player&) = delete;
  ~Player();  // NOLINT(bugprone-exception-escape): see the definition

  void run();

  [[nodiscard]] Interop& interop() const { return interop_; }
  Object& object(const std::string& name);
  // Goes on in the other of two contexts of one share group.
  void switch_context();

 private:
  void attempt(const Step& step, unsigned round);
  void declare(const Declaration& declared);
  void hand_over(const Step& step);
  void operate(const Step& step, unsigned round);
  void settle_premises();

  Interop& interop_;
  const Script& script_;
  Unadvertised policy_;
  gl::Context& first_context_;
  gl::Context* second_context_ = nullptr;
  std::map<std::string, Object> objects_;
  std::vector<std::string> left_out_;  // the reasons
  Record first_skip_;
  bool read_shared_ = false;
};

}  // namespace interop::sequences
