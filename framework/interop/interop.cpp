#include "interop/interop.h"

#include <algorithm>

#include "base/on_exit.h"
#include "base/text.h"
#include "vulkan/queue.h"

namespace interop {
namespace {

constexpr std::size_t kStepsKept = 16;

}  // namespace

Cargo cargo_of(const std::vector<Shared*>& objects, vk::ImageLayout layout) {
  Cargo cargo;
  for (Shared* object : objects) {
    object->add_to(cargo);
  }
  for (Cargo::Image& image : cargo.images) {
    image.layout = layout;
  }
  return cargo;
}

std::uint32_t seed_from(std::string_view text, std::uint32_t turn) {
  for (const unsigned char c : text) {
    turn = (turn ^ c) * 16777619U;
  }
  return turn;
}

Interop::Interop(Rig& rig, Attempt attempt)
    : rig_(rig), attempt_(std::move(attempt)), next_seed_(attempt_.seed) {}

Interop::~Interop() {
  vulkan().queue().drain();
  try {
    if (context_ != nullptr) {
      context_->reset();
    }
  } catch (const std::exception&) {
    context_ = nullptr;  // a lost context reports itself again to the next case that uses it
  }
}

gl::Context& Interop::gl() {
  if (context_ == nullptr) {
    context_ = &rig_.context(api());
    context_->take_error();  // whoever left it, it is not this case's
  }
  return *context_;
}

void Interop::require_sharing() const {
  require(!control(), "the case has no form without sharing");
}

gl::Context& Interop::open_context(const gl::ContextOptions& options) {
  context_ = &own_contexts_.emplace_back(rig_.display(), rig_.for_this_run(options));
  return *context_;
}

void Interop::use(gl::Context& context) {
  context.make_current();
  context_ = &context;
}

Peer Interop::start_peer() const {
  require_sharing();
  std::vector<std::string> arguments = rig_.options().arguments;
  arguments.push_back("--peer-case=" + attempt_.case_name);
  arguments.push_back(fmt::format("--peer-seed={}", attempt_.seed));
  return Peer(arguments);
}

Method Interop::method() {
  return method_ ? *method_ : best_method(vulkan(), gl());
}

std::optional<std::string> Interop::refute(const Premise& premise) {
  gl::Context& own = gl();  // skips here if the driver lacks the API
  const OnExit back([&] { own.make_current(); });
  std::optional<std::string> why;
  // Twice, so that a fault which strikes now and then cannot pass for a false premise.
  for (const std::uint32_t turn : {0, 1}) {
    try {
      Interop trial(rig_,
                    {.api = api(), .seed = seed_from(premise.claim, turn), .experiment = true});
      premise.experiment(trial);
      trial.settle();
      return std::nullopt;
    } catch (const Failure& failure) {
      why = split(failure.what(), '\n').front();
    }
  }
  return why;
}

void Interop::require_premise(const Premise& premise) {
  if (control() || attempt_.experiment) {
    return;
  }
  auto known = rig_.refutations.find(premise.claim);
  if (known == rig_.refutations.end()) {
    known = rig_.refutations.emplace(premise.claim, refute(premise)).first;
  }
  if (known->second) {
    Record reason{.kind = Record::Kind::premise,
                  .says = say("nothing promises that {}, and an experiment says no: {}",
                              premise.claim, *known->second),
                  .capability = premise.claim};
    if (answers_for_premises_ || premise.claim == answered_claim_) {
      to_report_.push_back(located(reason));
      to_report_.back().relied_on_by = premise.relied_on_by;
    }
    throw Skip(std::move(reason));
  }
}

void Interop::require_assumed_premises() {
  for (const auto& [claim, premise] : assumed_) {
    require_premise(premise);
  }
}

Handover& Interop::handover() {
  if (!handover_) {
    handover_.emplace(vulkan(), method());
  }
  return *handover_;
}

Passage Interop::give(const std::vector<Shared*>& objects, Side to, bool alone) {
  if (control()) {
    std::ranges::for_each(objects,
                          to == Side::gl ? &Shared::carry_to_gl : &Shared::carry_to_vulkan);
    return {};
  }
  // As an application would: each image is left as its last use left it, or as its next needs it.
  Cargo cargo = cargo_of(objects);
  for (Cargo::Image& image : cargo.images) {
    const vk::ImageLayout next = image.vulkan->allows(Use::transfer)
                                     ? vk::ImageLayout::eTransferSrcOptimal
                                     : vk::ImageLayout::eShaderReadOnlyOptimal;
    image.layout = to == Side::gl ? image.vulkan->layout() : next;
  }
  Passage passage;
  during(fmt::format("handover to {}", title_of(to)), nullptr, [&] {
    passage = handover().give(gl(), to, std::move(cargo), is_awaited(other(to)), alone);
  });
  return passage;
}

void Interop::take(const Passage& passage, bool alone, gl::Context* first_waiter) {
  mark_taken(passage.to);
  if (!control()) {
    passage.gate->alone = alone;
    passage.gate->first_waiter = first_waiter;
    during(fmt::format("handover to {}", title_of(passage.to)), nullptr,
           [&] { handover().take(gl(), passage); });
  }
}

void Interop::hand_over(const std::vector<Shared*>& objects, Side to) {
  take(give(objects, to));
  if (!control()) {
    step(fmt::format("handover to {}", title_of(to)));
  }
}

void Interop::step(std::string what) {
  if (const auto& on_step = rig_.options().on_step) {
    on_step(attempt_.without_waits ? "in the control without the wait, " + what
            : attempt_.experiment  ? "in an experiment, " + what
                                   : what);
  }
  ++activity_.steps_taken;
  steps_.push_back(std::move(what));
  if (steps_.size() > kStepsKept) {
    steps_.pop_front();
    steps_.front() = "...";
  }
}

void Interop::note(std::string what) {
  if (std::ranges::count(notes_, what) == 0) {
    notes_.push_back(std::move(what));
  }
}

void Interop::turn_to(const Facts* object, std::optional<std::string> step) {
  if (object != nullptr) {
    activity_.object = *object;
  }
  if (step) {
    activity_.step = std::move(*step);
  }
  if (const auto& on_activity = rig_.options().on_activity) {
    on_activity(activity_);
  }
}

Record Interop::located(Record record) const {
  if (record.activity.steps_taken == 0) {
    record.activity = activity_;
    record.steps.assign(steps_.begin(), steps_.end());
  }
  return record;
}

void Interop::settle() {
  vulkan().queue().finish();
  if (context_ != nullptr) {
    context_->make_current();
    context_->check_errors("the case's last GL calls");
  }
}

}  // namespace interop
