// Draws valid steps at random. What it draws for a seed must never change: see generator.h.
#pragma once

#include "sequences/builder.h"

namespace interop::sequences {

// SplitMix64. The standard library's distributions differ from one implementation to the next.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  unsigned below(std::size_t count) {
    std::uint64_t mixed = state_ += 0x9E3779B97F4A7C15;
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
    return static_cast<unsigned>((mixed ^ (mixed >> 31)) % count);
  }
  bool chance(unsigned percent) { return below(100) < percent; }
  template <typename Range>
  auto pick(const Range& choices) {
    return choices[below(choices.size())];
  }

 private:
  std::uint64_t state_;
};

class Composer : public Builder {
 public:
  explicit Composer(const Script& header) : Builder(header), random(header.seed) {}

  void declare(const Declaration& declared) {
    add({.kind = Step::Kind::declare, .declared = declared});
  }
  // The operation on those objects, with each argument away from its default by that chance.
  // Nothing if a few tries find no valid step.
  std::optional<Step> draw(const Operation& operation, const std::vector<std::string>& objects,
                           unsigned percent);
  // A write by `writer` of the input that the step needs. Returns false if it takes any.
  bool prepare(const Step& step, Side writer);
  // Adds the step with its handovers, after a write by `writer` of any input that it needs.
  void perform(const Step& step, Side writer);

  // In the plainest way. For an object that is not shared, its own side reads.
  void read_all(const std::string& name, Side side);
  // By `side`, over what the step writes or reads of each of its shared objects.
  void overwrite(const Step& step, Side side);

  Random random;
  unsigned left_bound_percent = 0;
  bool only_commands = false;  // in buffers: a draw that overtakes a write must find no noise
  bool gl_draws = false;       // where it would upload, which might not queue behind earlier work

 private:
  void draw_place(Step& step, const Operands& operands, unsigned percent);
  void draw_size(Step& step, const Operands& operands, unsigned percent);
  void draw_manner(Step& step, const Operands& operands, unsigned percent);
  Step plain_write(const std::string& name, Side side);

  unsigned data_ = 0;
};

}  // namespace interop::sequences
