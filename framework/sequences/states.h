// The states under which an imported texture is compared with its ordinary twin. Each is one line
// of states.cpp, and a word after its operation in a script.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "gl/api.h"
#include "sequences/operation.h"

namespace interop::sequences {

enum class StateOf { sampling, drawing };

// The formats that a state applies to.
enum class Applies { always, filterable, srgb, depth };

struct TextureParameter {
  GLenum name = GL_NONE;
  GLfloat value = 0;
  GLfloat initial = 0;
};

struct State {
  static constexpr std::string_view kParameter = "state";
  std::string_view name;
  StateOf of;
  // Of two states with the same subject, one would hide the other.
  std::string_view subject;
  std::string_view needs = "core";
  Applies applies = Applies::always;
  std::array<TextureParameter, 2> parameters{};  // of the texture or its sampler
  std::string_view define{};                     // for shaders/gl/twin.frag
  void (*set)(bool on) = nullptr;                // of the context
};

inline StateOf states_of(const Operation& operation) {
  return operation.effect == Effect::reads ? StateOf::sampling : StateOf::drawing;
}

// A step holds a bit for each, so the list grows only at its end.
std::span<const State> states();
std::vector<const State*> states_in(unsigned bits);
// Why these cannot be set together for such an image, or nothing.
std::string_view objection_to_states(unsigned bits, StateOf of, const ImageSpec& spec, Api api);

}  // namespace interop::sequences
