// Executes a script's steps once, and checks every read against the model.
#pragma once

#include <map>
#include <set>

#include "interop/delay.h"
#include "sequences/object.h"
#include "sequences/play.h"

namespace interop::sequences {

class Player {
 public:
  Player(Interop& interop, const Script& script, Unadvertised policy,
         std::optional<std::uint64_t> modifier);
  Player(const Player&) = delete;
  Player& operator=(const Player&) = delete;
  ~Player();  // NOLINT(bugprone-exception-escape): see the definition

  void run();

  [[nodiscard]] Interop& interop() const { return interop_; }
  Object& object(const std::string& name);
  // Goes on in the other of two contexts of one share group.
  void switch_context();

 private:
  // One execution of a step. A 'repeat' stands for the start of each round.
  struct Turn {
    const Step* step;
    unsigned round;
  };

  void take_turn();
  void attempt(const Step& step, unsigned round);
  void declare(const Declaration& declared);
  void pass(const Step& step);
  void rest_on_binding(const Declaration& declared, Use use);
  void operate(const Step& step, unsigned round);
  void overtake_read(Side reader);
  gl::Context& idle_context();

  Interop& interop_;
  const Script& script_;
  Unadvertised policy_;
  std::optional<std::uint64_t> modifier_;
  gl::Context& first_context_;
  gl::Context* second_context_ = nullptr;
  std::deque<Turn> turns_;  // that are still to come
  std::map<Side, Delay> delays_;
  std::map<std::string, Object> objects_;
  std::map<std::string, Passage> passages_;  // by the least name in each signal
  std::vector<std::string> left_out_;        // the reasons
  std::set<std::string> given_back_;         // the objects that Vulkan has had again
  Record first_skip_;
  bool read_shared_ = false;
};

}  // namespace interop::sequences
