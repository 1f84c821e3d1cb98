#include "sequences/player.h"

#include <algorithm>

#include "base/on_exit.h"
#include "sequences/call.h"
#include "sequences/script_text.h"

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
    glBindTexture(object.texture().target(), 0);
  }
}

}  // namespace

std::string_view word_for(Binding binding) {
  return std::array{"texture", "framebuffer", "buffer"}.at(static_cast<std::size_t>(binding));
}

Script rereading(Api api, Binding binding, bool left_bound) {
  constexpr std::array kReads{"gl.fetch", "gl.read_pixels", "gl.read_vertex"};
  const bool buffer = binding == Binding::buffer;
  const auto step = [&](std::string_view operation) {
    return fmt::format("{} a {}\n", operation, left_bound ? "left_bound" : "");
  };
  // A uniform block first: reading vertices binds their array, which may refresh the buffer.
  const std::string read =
      (buffer ? step("gl.read_uniform") : "") + step(kReads.at(static_cast<std::size_t>(binding)));
  return parse_script(
      fmt::format("interop-script 1 api={0} host_wait\n{1}\nto_gl a\n{2}{2}to_vulkan a\n"
                  "{3} a data=1\nto_gl a\n{2}",
                  name_of(api), buffer ? "buffer a 1024" : "image a R8G8B8A8_UNORM 2d 64x64", read,
                  buffer ? "vk.write_copy" : "vk.copy"),
      __FILE__);
}

void play(Interop& interop, const Script& script, Unadvertised policy) {
  if (script.host_wait) {
    interop.choose(Method::host_wait);
  }
  Player(interop, script, policy).run();
}

Premise bindings_may_stay(Api api, Binding binding) {
  return {fmt::format("{} sees Vulkan's writes after a host wait in a {} that has stayed bound",
                      name_of(api), word_for(binding)),
          [=](Interop& trial) {
            try {
              play(trial, rereading(api, binding, false), Unadvertised::skips_case);
            } catch (const Failure&) {
              return;  // so the binding is not what fails
            }
            play(trial, rereading(api, binding, true), Unadvertised::skips_case);
          }};
}

Player::Player(Interop& interop, const Script& script, Unadvertised policy)
    : interop_(interop), script_(script), policy_(policy), first_context_(interop.gl()) {}

// NOLINTNEXTLINE(bugprone-exception-escape): a worker that has lost its context must end
Player::~Player() {
  objects_.clear();
  if (second_context_ != nullptr) {
    glFinish();
    interop_.use(first_context_);
  }
}

// An experiment in the middle would make the history depend on whether this process had tried it.
void Player::settle_premises() {
  if (interop_.method() == Method::semaphore ||
      std::ranges::none_of(script_.steps,
                           [](const Step& step) { return step[Arg::left_bound] != 0; })) {
    return;
  }
  for (const Binding binding : kBindings) {
    try {
      interop_.require_premise(bindings_may_stay(script_.api, binding));
    } catch (const Skip&) {
      continue;  // each step that rests on it asks again
    }
  }
}

void Player::run() {
  settle_premises();
  const std::vector<Step>& steps = script_.steps;
  for (auto step = steps.begin(); step != steps.end(); ++step) {
    if (step->kind != Step::Kind::repeat) {
      attempt(*step, 0);
      continue;
    }
    const auto end = std::ranges::find(step, steps.end(), Step::Kind::end, &Step::kind);
    for (unsigned round = 0; round < step->rounds; ++round) {
      interop_.step(fmt::format("round {}", round + 1));
      std::for_each(step + 1, end, [&](const Step& inner) { attempt(inner, round); });
    }
    step = end;
  }
  if (!read_shared_ && !left_out_.empty()) {
    throw Skip(first_skip_);
  }
  for (const std::string& reason : left_out_) {
    interop_.note("Left out steps: " + reason);
  }
}

void Player::attempt(const Step& step, unsigned round) {
  const bool lacks_object = std::ranges::any_of(
      step.objects, [&](const std::string& name) { return !objects_.contains(name); });
  try {
    if (step.kind == Step::Kind::hand_over) {
      hand_over(step);
    } else if (step.kind == Step::Kind::remove) {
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
  objects_.try_emplace(declared.name, interop_, declared, seed_from(declared.name, script_.seed),
                       unit);
}

void Player::hand_over(const Step& step) {
  std::vector<Shared*> cargo;
  for (const std::string& name : step.objects) {
    if (objects_.contains(name)) {
      cargo.push_back(object(name).shared());
    }
  }
  if (!cargo.empty()) {
    step.to == Side::gl ? interop_.hand_to_gl(cargo) : interop_.hand_to_vulkan(cargo);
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
    each.require(operation.side(), use);
    shared = shared || each.declared().shared();
    const bool left_bound = step[Arg::left_bound] != 0;
    if (left_bound && each.declared().shared() && interop_.method() != Method::semaphore) {
      interop_.require_premise(bindings_may_stay(script_.api, binding_of(each.declared(), use)));
    }
    if (operation.side() == Side::gl && !left_bound &&
        (second_context_ != nullptr || interop_.method() != Method::semaphore)) {
      bind_anew(each);
    }
    if (operation.arguments.has(Arg::left_bound) && !each.declared().buffer) {
      textures.push_back(&each.texture());
      each.texture().habits = {left_bound ? &each.kept() : nullptr, step[Arg::second_slot],
                               step[Arg::level_range] != 0};
    }
  }
  std::optional<ForeignState> foreign;
  if (step[Arg::amid_state] != 0) {
    foreign.emplace(operation.use != Use::render);
  }
  Call call(*this, step, round);
  const Facts facts = step.objects.empty() ? Facts() : object(step.objects.front()).facts();
  interop_.during(operation.name, &facts, [&] { operation.run(call); });
  read_shared_ = read_shared_ || (shared && operation.effect == Effect::reads);
}

void Player::switch_context() {
  // Framebuffers and vertex arrays are not shared, and a change shows in another context only when
  // it is complete (OpenGL 4.6, section 5.3).
  std::ranges::for_each(objects_, [](auto& entry) { entry.second.forget_bindings(); });
  glFinish();
  if (second_context_ == nullptr) {
    second_context_ = &interop_.open_context({.api = script_.api, .share = &first_context_});
  } else {
    interop_.use(&interop_.gl() == second_context_ ? first_context_ : *second_context_);
  }
}

}  // namespace interop::sequences
