// Puts a script together step by step, so that it is valid at every point.
#pragma once

#include <map>

#include "sequences/validity.h"

namespace interop::sequences {

inline constexpr std::size_t kMostObjects = 12;  // at a time: each has a texture unit of its own

class Builder {
 public:
  explicit Builder(Script header) : script_(std::move(header)) {}

  // Adds the step as it is, or returns why it cannot follow.
  std::string add(const Step& step);
  // Adds it after the handovers that it needs. Returns false, and adds nothing, if none would do.
  bool add_with_handovers(const Step& step);
  // Those of the objects that are shared, and not there yet.
  void hand_over(const std::vector<std::string>& names, Side to);
  // Those that have been signalled, each with the other objects of its signal.
  void wait_for(const std::vector<std::string>& names);
  [[nodiscard]] bool in_loop() const { return loop_.has_value(); }

  // Null if there is no such object.
  [[nodiscard]] const Declaration* find(const std::string& name) const;
  [[nodiscard]] Side holder(const std::string& name) const { return objects_.at(name).holder; }
  [[nodiscard]] std::vector<std::string> names() const;
  // Of an operation whose objects exist.
  [[nodiscard]] Operands operands(const Step& step) const;
  [[nodiscard]] const Script& script() const { return script_; }

 private:
  struct Known {
    Declaration declared;
    Side holder;                                // or will be, after its wait
    std::vector<std::string> signalled_with{};  // until that wait: all objects of its signal
  };
  struct Loop {
    std::map<std::string, Known> at_start;
    unsigned rounds;
  };

  [[nodiscard]] std::string objection(const Step& step, bool whoever_holds) const;
  [[nodiscard]] std::string objection_to_objects(const Step& step, bool whoever_holds) const;
  [[nodiscard]] std::string objection_to_operation(const Step& step, bool whoever_holds) const;
  [[nodiscard]] std::string objection_to_passage(const Step& step, const std::string& name) const;
  [[nodiscard]] std::string objection_to_end(bool whoever_holds) const;

  Script script_;
  std::map<std::string, Known> objects_;
  std::optional<Loop> loop_;
  std::size_t executed_ = 0;
};

}  // namespace interop::sequences
