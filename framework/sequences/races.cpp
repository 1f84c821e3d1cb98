#include "sequences/races.h"

#include <algorithm>

#include "sequences/script_text.h"

namespace interop::sequences {
namespace {

class RaceComposer : private Composer {
 public:
  RaceComposer(const Race& race, std::uint32_t seed)
      : Composer({race.setup.api, seed, race.method}),
        race_(race),
        side_(race.setup.operation->side()),
        partner_(other(side_)) {
    gl_draws = true;
    only_commands = race.setup.operation->input == Input::draw_commands;
    left_bound_percent = race.pattern == Pattern::varied ? 100 : 0;
    for (const Declaration& each : objects_for(race.setup)) {
      declare(each);
      operands_.push_back(each.name);
      if (each.shared()) {
        shared_ = each;
      }
    }
  }

  Script run() {
    declare_bystanders();
    Step step = draw_step();
    rehearse(step);
    if (race_.pattern == Pattern::other_context || race_.pattern == Pattern::both_contexts) {
      add({.operation = find_operation("gl.switch_context")});
      rehearse(step);
    }
    race_.position == Position::first ? wait_and_perform(step) : perform_and_signal(step);
    wait_for(names());
    for (const std::string& name : names()) {
      read_all(name, partner_);
    }
    return script();
  }

 private:
  [[nodiscard]] bool in_twos() const {
    return race_.pattern == Pattern::first_of_two || race_.pattern == Pattern::second_of_two;
  }

  void declare_bystanders() {
    Declaration bystander = shared_;
    bystander.name = kBystander;
    if (race_.pattern == Pattern::other_work) {
      bystander = {.name = kBystander, .spec = {.format = race_.setup.format}, .only_in = side_};
    }
    if (in_twos() || race_.pattern == Pattern::other_work) {
      declare(bystander);
    }
  }

  Step draw_step() {
    std::optional<Step> step;
    while (!(step = draw(*race_.setup.operation, operands_,
                         race_.pattern == Pattern::varied ? 100 : 0))) {
    }
    return *step;
  }

  // Compiling a shader in the race would make the waiting side late too.
  void rehearse(Step& step) {
    perform(step, partner_);
    read_all(shared_.name, partner_);
    overwrite(step, partner_);
    if (race_.pattern == Pattern::other_work) {
      work_on_bystander();
    }
    // What a driver makes of a repeated write is the question of other cases.
    step[Arg::data] += step.operation->arguments.has(Arg::data) ? kOtherData : 0;
    step[Arg::tone] = step[Arg::tone] == 0 ? 0 : 3 - step[Arg::tone];
  }

  void write_bystander(Side side) {
    const Step like{.objects = {kBystander}};
    overwrite(like, side);
  }

  void work_on_bystander() {
    const bool in_gl = side_ == Side::gl;
    add({.operation = find_operation(in_gl ? "gl.draw" : "vk.render"), .objects = {kBystander}});
    add({.operation = find_operation(in_gl ? "gl.flush" : "vk.submit")});
  }

  void signal(Side side, const std::string& name, Manner manner = Manner::plain) {
    add_with_handovers(
        {.kind = Step::Kind::signal, .objects = {name}, .side = side, .manner = manner});
  }

  void write_input(const Step& step) {
    if (!prepare(step, partner_)) {
      overwrite(step, partner_);
    }
  }

  // If the wait does not hold, a read finds the old data, and a write is overwritten.
  void wait_and_perform(const Step& step) {
    if (in_twos()) {  // signalled early, so that its wait does not stand in for the other
      write_bystander(partner_);
      signal(partner_, kBystander);
    }
    add({.kind = Step::Kind::delay, .side = partner_});
    write_input(step);
    if (in_twos()) {
      signal(partner_, shared_.name);
      race_.pattern == Pattern::first_of_two ? wait_for({shared_.name, kBystander})
                                             : wait_for({kBystander, shared_.name});
    }
    if (race_.pattern == Pattern::own_batch || race_.pattern == Pattern::both_contexts) {
      signal(partner_, shared_.name);
      add({.kind = Step::Kind::wait,
           .objects = {shared_.name},
           .side = side_,
           .manner = race_.pattern == Pattern::own_batch ? Manner::alone : Manner::twice});
    }
    hand_over(operands_, side_);
    if (race_.pattern == Pattern::other_work) {
      work_on_bystander();
    }
    add(step);
  }

  // If the signal comes early, the other side misses a write, or spoils a read.
  void perform_and_signal(Step step) {
    const bool writes_shared =
        step.operation->effect == Effect::writes && step.objects.front() == shared_.name;
    write_input(step);
    hand_over(names(), side_);
    if (in_twos()) {
      write_bystander(side_);
    }
    add({.kind = Step::Kind::delay, .side = side_});
    step[Arg::pending] = step.operation->effect == Effect::reads;
    add(step);
    if (race_.pattern == Pattern::other_work) {
      work_on_bystander();
    } else if (race_.pattern == Pattern::own_batch) {
      signal(side_, shared_.name, Manner::alone);
    } else if (race_.pattern == Pattern::first_of_two) {
      signal(side_, shared_.name);
      signal(side_, kBystander);
    } else if (race_.pattern == Pattern::second_of_two) {  // which then has no work before it
      signal(side_, kBystander);
      signal(side_, shared_.name);
    }
    if (!writes_shared) {
      overwrite(step, partner_);
    }
    read_all(shared_.name, partner_);
  }

  static constexpr const char* kBystander = "c";
  static constexpr unsigned kOtherData = 100;

  Race race_;
  Side side_;
  Side partner_;
  std::vector<std::string> operands_;
  Declaration shared_;
};

}  // namespace

Script plain_race(const PlainRace& race, Api api, Method method, std::optional<DmaBuf> dma_buf) {
  std::string text = to_string(Script{api, 0, method});
  for (const char* name : {"a", "b", "c"}) {
    const Declaration declared{.name = name,
                               .spec = {.format = find_format(script_formats(), "R8G8B8A8_UNORM")},
                               .dma_buf = dma_buf};
    if (race.steps.find(fmt::format(" {}\n", name)) != std::string_view::npos) {
      text += to_string(Step{.kind = Step::Kind::declare, .declared = declared}) + '\n';
    }
  }
  return parse_script(text.append(race.steps), __FILE__);
}

bool exists(const Race& race) {
  const Operation& operation = *race.setup.operation;
  if (operation.effect == Effect::other || operation.twin || !operation.may_race ||
      !operation.exists_in(race.setup.api) || !exists(race.setup)) {
    return false;
  }
  if (race.pattern == Pattern::both_contexts &&
      !(may_wait_twice(race.method) && operation.side() == Side::gl &&
        race.position == Position::first)) {
    return false;
  }
  const std::vector<Declaration> objects = objects_for(race.setup);
  const auto suits = [&](const Declaration& each) {
    const bool as_named = !each.buffer || !each.shared() || race.setup.sharing.name == kOpaque.name;
    return as_named && objection_to(each, race.method).empty();
  };
  Step pending{.operation = &operation};
  pending[Arg::pending] = 1;
  // Only the other side's steps can overtake a pending read.
  const bool can_be_late =
      operation.effect != Effect::reads ||
      (operation.arguments.has(Arg::pending) && race.pattern != Pattern::other_work &&
       objection_to(pending, {objects.data()}).empty());
  return std::ranges::all_of(objects, suits) && (race.position == Position::first || can_be_late);
}

Script script_for(const Race& race, std::uint32_t seed) {
  return RaceComposer(race, seed).run();
}

}  // namespace interop::sequences
