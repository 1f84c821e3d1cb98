#include "sequences/player.h"

#include <algorithm>

#include "base/on_exit.h"
#include "sequences/call.h"
#include "sequences/script_text.h"
#include "vulkan/queue.h"

namespace interop::sequences {
namespace {

// State that the commands which take `amid_state` must ignore. A blit obeys the scissor.
class [[nodiscard]] ForeignState {
 public:
  explicit ForeignState(bool with_scissor)
      : blend_(GL_BLEND), scissor_(GL_SCISSOR_TEST, with_scissor) {
    glScissor(0, 0, 1, 1);
    set_masks(false);
  }
  ForeignState(const ForeignState&) = delete;
  ForeignState& operator=(const ForeignState&) = delete;
  ~ForeignState() { set_masks(true); }

 private:
  static void set_masks(bool open) {
    glColorMask(open, open, open, open);
    glDepthMask(open);
    glStencilMask(open ? ~0U : 0U);
  }

  gl::Enabled blend_;
  gl::Enabled scissor_;
};

Binding binding_of(const Declaration& declared, Use use) {
  if (declared.buffer) {
    return Binding::buffer;
  }
  return use == Use::render ? Binding::framebuffer : Binding::texture;
}

// Without a semaphore that lists it, only this is sure to show an object's new contents
// (OpenGL 4.6, section 5.3.3). The commands that take a name would not do it themselves.
void bind_anew(Object& object) {
  if (object.declared().buffer) {
    const gl::Bound bound(GL_COPY_READ_BUFFER, object.gl_buffer());
  } else {
    object.texture().bind();
    object.texture().is_renderbuffer() ? glBindRenderbuffer(GL_RENDERBUFFER, 0)
                                       : glBindTexture(object.texture().target(), 0);
  }
}

}  // namespace

Player::Player(Interop& interop, const Script& script, Unadvertised policy,
               std::optional<std::uint64_t> modifier)
    : interop_(interop),
      script_(script),
      policy_(policy),
      modifier_(modifier),
      first_context_(interop.gl()) {
  const std::vector<Step>& steps = script.steps;
  for (auto step = steps.begin(); step != steps.end(); ++step) {
    const bool loops = step->kind == Step::Kind::repeat;
    const auto end =
        loops ? std::ranges::find(step, steps.end(), Step::Kind::end, &Step::kind) : step;
    for (unsigned round = 0; round < (loops ? step->rounds : 1); ++round) {
      std::for_each(step, loops ? end : step + 1, [&](const Step& each) {
        turns_.push_back({&each, round});
      });
    }
    step = end;
  }
}

// NOLINTNEXTLINE(bugprone-exception-escape): a worker that has lost its context must end
Player::~Player() {
  objects_.clear();
  if (second_context_ != nullptr) {
    glFinish();
    interop_.use(first_context_);
  }
}

void Player::run() {
  for (const Step& step : script_.steps) {
    if (step.kind == Step::Kind::delay && !interop_.control()) {
      delays_.try_emplace(step.side, interop_, step.side);
    }
  }
  while (!turns_.empty()) {
    take_turn();
  }
  if (!read_shared_ && !left_out_.empty()) {
    throw Skip(first_skip_);
  }
  for (const std::string& reason : left_out_) {
    interop_.note("Left out steps: " + reason);
  }
}

void Player::take_turn() {
  const auto [step, round] = turns_.front();
  turns_.pop_front();
  switch (step->kind) {
    case Step::Kind::repeat:
      interop_.step(fmt::format("round {}", round + 1));
      break;
    case Step::Kind::delay:
      if (!interop_.control()) {
        interop_.step(to_string(*step));
        delays_.at(step->side).record();
      }
      break;
    case Step::Kind::hand_over:
    case Step::Kind::signal:
    case Step::Kind::wait:
      pass(*step);  // never left out
      break;
    default:
      attempt(*step, round);
  }
}

// The steps that hand objects to the other side and use them there, while the read is pending.
void Player::overtake_read(Side reader) {
  const auto overtakes = [&](const Step& step) {
    if (step.kind == Step::Kind::operate) {
      return step.operation->side() != reader && step.operation->effect != Effect::other &&
             step[Arg::pending] == 0;
    }
    return step.kind == Step::Kind::signal
               ? step.side == reader
               : (step.kind == Step::Kind::hand_over || step.kind == Step::Kind::wait) &&
                     step.side != reader;
  };
  while (!interop_.control() && !turns_.empty() && overtakes(*turns_.front().step)) {
    take_turn();
  }
  reader == Side::gl ? interop_.vulkan().queue().finish() : glFinish();
  interop_.step("the result of the pending read is taken");
}

void Player::attempt(const Step& step, unsigned round) {
  const bool lacks_object = std::ranges::any_of(
      step.objects, [&](const std::string& name) { return !objects_.contains(name); });
  try {
    if (step.kind == Step::Kind::remove) {
      interop_.step(to_string(step));
      std::ranges::for_each(step.objects, [&](const std::string& name) { objects_.erase(name); });
    } else if (!lacks_object) {
      interop_.step(to_string(step));
      step.kind == Step::Kind::declare ? declare(step.declared) : operate(step, round);
    }
  } catch (const Skip& skip) {
    if (policy_ == Unadvertised::skips_case) {
      throw;
    }
    interop_.turn_to(nullptr, "");
    if (left_out_.empty()) {
      first_skip_ = skip.record();
    }
    if (std::ranges::count(left_out_, skip.what()) == 0) {
      left_out_.emplace_back(skip.what());
    }
  }
}

Object& Player::object(const std::string& name) {
  return objects_.at(name);
}

void Player::declare(const Declaration& declared) {
  GLuint unit = 1;
  while (std::ranges::any_of(objects_,
                             [&](auto& entry) { return entry.second.kept().unit == unit; })) {
    ++unit;
  }
  const bool storage = std::ranges::any_of(script_.steps, [&](const Step& step) {
    return step.operation != nullptr && step.operation->use == Use::storage &&
           step.objects.front() == declared.name;
  });
  objects_.try_emplace(declared.name, interop_, declared, seed_from(declared.name, script_.seed),
                       unit, DmaBufWishes{modifier_, storage});
}

void Player::pass(const Step& step) {
  std::vector<Shared*> cargo;
  for (const std::string& name : step.objects) {
    if (objects_.contains(name)) {
      cargo.push_back(object(name).shared());
    }
    if (step.side == Side::vulkan && step.kind != Step::Kind::signal) {
      given_back_.insert(name);
    }
  }
  if (cargo.empty()) {
    return;
  }
  if (step.kind == Step::Kind::hand_over) {
    interop_.hand_over(cargo, step.side);
    return;
  }
  interop_.step(to_string(step));
  Passage& passage = passages_[std::ranges::min(step.objects)];
  if (step.kind == Step::Kind::signal) {
    passage = interop_.give(cargo, other(step.side), step.manner == Manner::alone);
  } else {
    interop_.take(passage, step.manner == Manner::alone,
                  step.manner == Manner::twice ? &idle_context() : nullptr);
  }
}

void Player::rest_on_binding(const Declaration& declared, Use use) {
  // The life of an EGL image can be followed without Vulkan's writing in between.
  const bool may_be_stale = !declared.dma_buf || given_back_.contains(declared.name);
  if (declared.shared() && may_be_stale && !is_semaphore(interop_.method())) {
    interop_.require_premise(
        bindings_may_stay(script_.api, binding_of(declared, use), declared.dma_buf.has_value()));
  }
}

void Player::operate(const Step& step, unsigned round) {
  const Operation& operation = *step.operation;
  interop_.gl().require(operation.needs, operation.commands);
  std::vector<gl::Texture*> textures;
  const OnExit forget_habits(
      [&] { std::ranges::for_each(textures, [](auto* each) { each->habits = {}; }); });
  bool shared = false;
  for (std::size_t i = 0; i < step.objects.size(); ++i) {
    Object& each = object(step.objects[i]);
    const Use use = i == 0 ? operation.use : operation.source_use;
    if (!operation.leaves_contents()) {
      each.require(operation.side(), use, operation.needs_exact_format(use));
    }
    shared = shared || each.declared().shared();
    const bool left_bound = step[Arg::left_bound] != 0;
    if (left_bound) {
      rest_on_binding(each.declared(), use);
    }
    if (operation.side() == Side::gl && !left_bound &&
        (second_context_ != nullptr || !is_semaphore(interop_.method()))) {
      bind_anew(each);
    }
    if (operation.arguments.has(Arg::left_bound) && !each.declared().buffer) {
      textures.push_back(&each.texture());
      each.texture().habits = {left_bound ? &each.kept() : nullptr, step[Arg::second_slot],
                               step[Arg::level_range] != 0};
    }
  }
  const Facts facts = step.objects.empty() ? Facts() : object(step.objects.front()).facts();
  std::optional<ForeignState> foreign;
  if (step[Arg::amid_state] != 0) {
    foreign.emplace(operation.use != Use::render);
  }
  std::function<void()>& before_collecting = operation.side() == Side::gl
                                                 ? interop_.gl().before_collecting
                                                 : interop_.vulkan().queue().before_collecting;
  const OnExit forget_read([&] { before_collecting = {}; });
  if (step[Arg::pending] != 0) {
    before_collecting = [&] {
      overtake_read(operation.side());
      interop_.turn_to(&facts, operation.name);
    };
  }
  Call call(*this, step, round);
  interop_.during(operation.name, &facts, [&] { operation.run(call); });
  read_shared_ = read_shared_ || (shared && operation.effect == Effect::reads);
}

void Player::switch_context() {
  // Framebuffers and vertex arrays are not shared, and a change shows in another context only when
  // it is complete (OpenGL 4.6, section 5.3).
  std::ranges::for_each(objects_, [](auto& entry) { entry.second.forget_bindings(); });
  glFinish();
  interop_.use(idle_context());
}

gl::Context& Player::idle_context() {
  if (second_context_ == nullptr) {
    second_context_ = &interop_.open_context({.api = script_.api, .share = &first_context_});
    interop_.use(first_context_);
  }
  return &interop_.gl() == second_context_ ? first_context_ : *second_context_;
}

}  // namespace interop::sequences
