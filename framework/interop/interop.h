#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "base/errors.h"
#include "interop/handover.h"
#include "interop/peer.h"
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

Cargo cargo_of(const std::vector<Shared*>& objects,
               vk::ImageLayout layout = vk::ImageLayout::eGeneral);

class Interop;

// Something that cases rest on, and that no specification promises.
struct Premise {
  std::string claim;  // also its key: a process tries each claim once
  // The plainest exchange that rests on it. It throws Failure if the premise is false.
  std::function<void(Interop&)> experiment;
  // Well-known applications that rest on it too. They make it a failure if it is false.
  std::string relied_on_by{};
};

// One run of one case.
struct Attempt {
  std::string case_name{};
  std::optional<Api> api{};
  std::uint32_t seed = 0;
  // A control run repeats a case with ordinary objects in each API, and shares nothing.
  bool control = false;
  bool experiment = false;        // of a premise, which rests on no other
  Line* line_to_first = nullptr;  // in a case's second process
  bool without_waits = false;     // a race's control: nothing waits for a side that is late
};

// A seed that depends on the text, and on `turn`.
std::uint32_t seed_from(std::string_view text, std::uint32_t turn);

// What one case works with, and what it has to say.
class Interop {
 public:
  Interop(Rig& rig, Attempt attempt);
  Interop(const Interop&) = delete;
  Interop& operator=(const Interop&) = delete;
  ~Interop();

  Rig& rig() { return rig_; }
  vulkan::Device& vulkan() { return rig_.vulkan(); }
  // The context of the case's API, which becomes current on first use.
  gl::Context& gl();
  [[nodiscard]] Api api() const {
    return attempt_.api && *attempt_.api != Api::cl ? *attempt_.api : rig_.default_api();
  }
  [[nodiscard]] bool control() const { return attempt_.control; }
  [[nodiscard]] bool judges_data() const { return !rig_.options().no_data; }
  // Ends a control run without an answer.
  void require_sharing() const;

  // For the patterns of one more object.
  std::uint32_t next_seed() { return next_seed_ += 0x9E3779B9; }

  // For one more exchange beside the case's own, which rests on no premise.
  [[nodiscard]] Attempt side_attempt() {
    return {.api = api(), .seed = next_seed(), .experiment = true};
  }

  // A further context, which lasts as long as the case. It becomes the one that gl() returns.
  gl::Context& open_context(const gl::ContextOptions& options);
  // Makes a context of the same share group current in this thread, and the one that gl() returns.
  void use(gl::Context& context);

  // See peer.h. as_peer() is null in the first process.
  [[nodiscard]] Peer start_peer() const;
  [[nodiscard]] Line* as_peer() const { return attempt_.line_to_first; }

  // The best that both sides offer, unless the case has chosen one before its first handover.
  Method method();
  void choose(Method method) { method_ = method; }
  void hand_over(const std::vector<Shared*>& objects, Side to);
  void hand_to_gl(const std::vector<Shared*>& objects) { hand_over(objects, Side::gl); }
  void hand_to_vulkan(const std::vector<Shared*>& objects) { hand_over(objects, Side::vulkan); }
  // Its two halves.
  Passage give(const std::vector<Shared*>& objects, Side to, bool alone = false);
  // With `first_waiter`, GL waits there too.
  void take(const Passage& passage, bool alone = false, gl::Context* first_waiter = nullptr);

  // How a delay makes its side late. run_race() tries one after another.
  Lateness lateness = Lateness::busy;
  Lateness least_lateness = Lateness::brief;
  // A side is late from its delay until it takes something.
  void mark_late(Side side) { late_.insert(side); }
  void mark_taken(Side by) { late_.erase(by); }
  // Whether the other side is to wait for what this one gives now. Only a race's control says no.
  [[nodiscard]] bool is_awaited(Side giver) const {
    return !attempt_.without_waits || !late_.contains(giver);
  }
  [[nodiscard]] Attempt attempt_without_waits() {
    Attempt attempt = attempt_;
    attempt.seed = next_seed();
    attempt.without_waits = true;
    return attempt;
  }
  // Why the case's race proved nothing, if so.
  std::optional<Sentence> unproven;

  // Records what the case did, so that a failure can say what crossed where.
  void step(std::string what);
  // Names the step that a failure in `work` belongs to, and perhaps its object.
  template <typename Work>
  void during(std::string step, const Facts* object, const Work& work) {
    const std::string outer = activity_.step;
    turn_to(object, std::move(step));
    work();
    turn_to(nullptr, outer);
  }
  // A null object leaves the last one in place.
  void turn_to(const Facts* object, std::optional<std::string> step = {});
  // Adds where the case is, unless the record says so already.
  [[nodiscard]] Record located(Record record) const;
  // For the result of a case that passes.
  void note(std::string what);
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
  // For behaviour that is suspect but that no specification clearly forbids.
  template <typename... Args>
  void warn(fmt::format_string<Args...> wording, Args&&... values) {
    warn({.kind = Record::Kind::suspect, .says = say(wording, std::forward<Args>(values)...)});
  }
  void warn(Record record) { warnings_.push_back(std::move(record)); }
  [[nodiscard]] const std::vector<Record>& warnings() const { return warnings_; }

  // Skips the case if the premise is false on this driver. If it holds, wrong data is a failure.
  void require_premise(const Premise& premise);
  // For a premise that is rarely false and harmless to assume: it is tried only if the case fails.
  void assume(const Premise& premise) { assumed_.try_emplace(premise.claim, premise); }
  void require_assumed_premises();
  // Whether this is the one case that reports the false premises that it meets from here on.
  void answer_for_premises(bool answers = true) { answers_for_premises_ = answers; }
  // The same for just one.
  void answer_for(std::string claim) { answered_claim_ = std::move(claim); }
  [[nodiscard]] const std::vector<Record>& premises_to_report() const { return to_report_; }

  // Ends a case that found nothing wrong: all its work must finish, and without an error.
  void settle();

 private:
  Handover& handover();
  std::optional<std::string> refute(const Premise& premise);

  Rig& rig_;
  Attempt attempt_;
  std::uint32_t next_seed_;
  gl::Context* context_ = nullptr;
  std::deque<gl::Context> own_contexts_;
  std::optional<Method> method_;
  std::optional<Handover> handover_;
  std::set<Side> late_;
  std::deque<std::string> steps_;
  std::vector<std::string> notes_;
  std::map<std::string, Premise> assumed_;
  Activity activity_;
  std::vector<Record> warnings_;
  std::vector<Record> to_report_;
  bool answers_for_premises_ = false;
  std::string answered_claim_;
};

}  // namespace interop
