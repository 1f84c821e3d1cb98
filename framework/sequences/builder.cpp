#include "sequences/builder.h"

#include <fmt/format.h>

#include <algorithm>

namespace interop::sequences {
namespace {

constexpr std::size_t kMostExecutedSteps = 20000;

}  // namespace

const Declaration* Builder::find(const std::string& name) const {
  const auto found = objects_.find(name);
  return found == objects_.end() ? nullptr : &found->second.declared;
}

std::vector<std::string> Builder::names() const {
  std::vector<std::string> all;
  for (const auto& [name, known] : objects_) {
    all.push_back(name);
  }
  return all;
}

Operands Builder::operands(const Step& step) const {
  return {step.objects.empty() ? nullptr : find(step.objects[0]),
          step.objects.size() < 2 ? nullptr : find(step.objects[1])};
}

std::string Builder::objection_to_operation(const Step& step, bool whoever_holds) const {
  const Operation& operation = *step.operation;
  if (!operation.exists_in(script_.api)) {
    return fmt::format("{} does not exist in {}", operation.name, name_of(script_.api));
  }
  for (const std::string& name : step.objects) {
    if (holder(name) != operation.side() && !(whoever_holds && find(name)->shared())) {
      return fmt::format("{} needs {} to hold '{}', and {} does", operation.name,
                         title_of(operation.side()), name, title_of(holder(name)));
    }
  }
  std::string_view why = objection_to(step, operands(step));
  if (why.empty() && step[Arg::states] != 0) {
    why = objection_to_states(step, operands(step).object->spec, script_.api);
  }
  return why.empty() ? "" : fmt::format("{} {}", operation.name, why);
}

std::string Builder::objection_to_passage(const Step& step, const std::string& name) const {
  const Known& known = objects_.at(name);
  if (step.manner == Manner::twice && !may_wait_twice(script_.method.value_or(Method::host_wait))) {
    return "only a timeline or a server wait can be waited for twice";
  }
  if (step.kind == Step::Kind::wait) {
    return known.holder == step.side &&
                   std::ranges::is_permutation(known.signalled_with, step.objects)
               ? ""
               : fmt::format("a wait for '{}' must list the objects of {}'s last signal of it",
                             name, title_of(other(step.side)));
  }
  const Side to = step.kind == Step::Kind::signal ? other(step.side) : step.side;
  return known.declared.shared() && known.holder != to
             ? ""
             : fmt::format("'{}' is not shared, or {} holds it already", name, title_of(to));
}

std::string Builder::objection_to_end(bool whoever_holds) const {
  if (!loop_) {
    return "no 'repeat' is open";
  }
  for (const auto& [name, known] : loop_->at_start) {
    if (!whoever_holds && holder(name) != known.holder) {
      return fmt::format("{} must hold '{}' again before the next round", title_of(known.holder),
                         name);
    }
  }
  return "";
}

std::string Builder::objection_to_objects(const Step& step, bool whoever_holds) const {
  using Kind = Step::Kind;
  for (const std::string& name : step.objects) {
    if (find(name) == nullptr) {
      return fmt::format("no object is named '{}'", name);
    }
    if (step.kind != Kind::operate && std::ranges::count(step.objects, name) > 1) {
      return fmt::format("'{}' stands twice", name);
    }
    if (step.kind == Kind::hand_over || step.kind == Kind::signal || step.kind == Kind::wait) {
      if (std::string why = objection_to_passage(step, name); !why.empty()) {
        return why;
      }
    }
  }
  const bool bounds_loop = step.kind == Kind::repeat || step.kind == Kind::end;
  for (const std::string& name : bounds_loop ? names() : step.objects) {
    if (!objects_.at(name).signalled_with.empty() && step.kind != Kind::wait && !whoever_holds) {
      return fmt::format("{} must first wait for '{}'", title_of(holder(name)), name);
    }
  }
  return "";
}

std::string Builder::objection(const Step& step, bool whoever_holds) const {
  using Kind = Step::Kind;
  if (std::string why = objection_to_objects(step, whoever_holds); !why.empty()) {
    return why;
  }
  if (executed_ + (loop_ ? loop_->rounds : 1) > kMostExecutedSteps && !whoever_holds) {
    return fmt::format("a script may execute up to {} steps", kMostExecutedSteps);
  }
  if (loop_ &&
      (step.kind == Kind::declare || step.kind == Kind::remove || step.kind == Kind::repeat)) {
    return "this cannot stand inside a 'repeat'";
  }
  switch (step.kind) {
    case Kind::declare:
      if (find(step.declared.name) != nullptr) {
        return fmt::format("'{}' exists already", step.declared.name);
      }
      return objects_.size() < kMostObjects
                 ? std::string(objection_to(step.declared, script_.method))
                 : fmt::format("a script may have up to {} objects at a time", kMostObjects);
    case Kind::operate:
      return objection_to_operation(step, whoever_holds);
    case Kind::delay:
      return "";
    case Kind::repeat:
      return step.rounds != 0 ? "" : "'repeat' needs at least one round";
    case Kind::end:
      return objection_to_end(whoever_holds);
    default:
      return step.objects.empty() ? "this needs an object" : "";
  }
}

std::string Builder::add(const Step& step) {
  if (std::string why = objection(step, false); !why.empty()) {
    return why;
  }
  executed_ += loop_ ? loop_->rounds : 1;
  if (step.kind == Step::Kind::declare) {
    objects_.emplace(step.declared.name,
                     Known{step.declared, step.declared.only_in.value_or(Side::vulkan)});
  } else if (step.kind == Step::Kind::repeat) {
    loop_ = Loop{objects_, step.rounds};
  } else if (step.kind == Step::Kind::end) {
    loop_.reset();
  }
  for (const std::string& name : step.objects) {
    if (step.kind == Step::Kind::hand_over) {
      objects_.at(name).holder = step.side;
    } else if (step.kind == Step::Kind::signal) {
      objects_.at(name).holder = other(step.side);
      objects_.at(name).signalled_with = step.objects;
    } else if (step.kind == Step::Kind::wait) {
      objects_.at(name).signalled_with.clear();
    } else if (step.kind == Step::Kind::remove) {
      objects_.erase(name);
    }
  }
  script_.steps.push_back(step);
  return "";
}

void Builder::wait_for(const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    if (find(name) != nullptr) {
      add({.kind = Step::Kind::wait,
           .objects = objects_.at(name).signalled_with,
           .side = holder(name)});
    }
  }
}

void Builder::hand_over(const std::vector<std::string>& names, Side to) {
  wait_for(names);
  Step step{.kind = Step::Kind::hand_over, .side = to};
  for (const std::string& name : names) {
    if (find(name) != nullptr && find(name)->shared() && holder(name) != to &&
        std::ranges::count(step.objects, name) == 0) {
      step.objects.push_back(name);
    }
  }
  add(step);
}

bool Builder::add_with_handovers(const Step& step) {
  if (step.kind == Step::Kind::hand_over) {
    hand_over(step.objects, step.side);
    return true;
  }
  if (step.kind == Step::Kind::wait) {
    if (!add(step).empty()) {
      wait_for(step.objects);
    }
    return true;
  }
  if (step.kind == Step::Kind::signal) {
    Step signal = step;
    std::erase_if(signal.objects,
                  [&](const auto& name) { return find(name) == nullptr || !find(name)->shared(); });
    hand_over(signal.objects, step.side);
    return add(signal).empty();
  }
  if (!objection(step, true).empty()) {
    return false;
  }
  wait_for(step.kind == Step::Kind::repeat ? names() : step.objects);
  if (step.kind == Step::Kind::operate) {
    hand_over(step.objects, step.operation->side());
  } else if (step.kind == Step::Kind::end) {
    for (const Side side : {Side::vulkan, Side::gl}) {
      std::vector<std::string> due = names();
      std::erase_if(due, [&](const auto& name) { return loop_->at_start.at(name).holder != side; });
      hand_over(due, side);
    }
  }
  return add(step).empty();
}

}  // namespace interop::sequences
