#include "twins/trial.h"

#include <algorithm>

#include "format/own_formats.h"
#include "gl/copies.h"

namespace interop::twins {

std::vector<const State*> states_in(const Family& family, unsigned bits) {
  std::vector<const State*> found;
  for (std::size_t i = 0; i < family.states.size(); ++i) {
    if ((bits >> i & 1U) != 0) {
      found.push_back(&family.states[i]);
    }
  }
  return found;
}

bool is_2d(const ImageSpec& spec) {
  return spec.shape == Shape::d2;
}

bool is_2d_or_array(const ImageSpec& spec) {
  return is_2d(spec) || spec.shape == Shape::d2_array;
}

bool is_rgba8(const ImageSpec& spec) {
  return spec.format->name == rgba8_format().name;
}

bool is_srgb(const ImageSpec& spec) {
  return spec.format->has(Aspect::color) && spec.format->layout().has(Numeric::srgb);
}

bool Trial::has(std::string_view state) const {
  return std::ranges::count(states, state, &State::name) != 0;
}

void Trial::enable(GLenum capability) {
  keep<gl::Enabled>(capability);
}

void Trial::bind_buffer(GLenum target, GLuint buffer_name) {
  glBindBuffer(target, buffer_name);
  undo([target] { glBindBuffer(target, 0); });
}

std::pair<unsigned, unsigned> Trial::enter_views(unsigned level, unsigned layer) {
  for (unsigned depth = 0; has("through_views") && depth < 2; ++depth) {
    const unsigned first_level = std::min(level, 1U);
    const unsigned first_layer = std::min(layer, 1U);
    ImageSpec spec = texture->spec();
    spec.extent = spec.level_extent(first_level);
    spec.extent.depth -= first_layer;
    spec.levels -= first_level;
    gl::TextureName view;
    glTextureView(view.name(), texture->target(), name(), spec.format->gl.internal_format,
                  first_level, spec.levels, first_layer, spec.extent.depth);
    undo([this, parent = texture] { texture = parent; });
    texture =
        &keep<gl::Texture>(context, spec, std::move(view), texture->target(), texture->imported());
    level -= first_level;
    layer -= first_layer;
  }
  return {level, layer};
}

void Trial::apply_states() {
  for (const State* state : states) {
    if (state->subject != kCommand && state->apply != nullptr) {
      state->apply(*this);
    }
  }
}

void Trial::issue(void (*by_default)(Trial&)) {
  const auto chosen = std::ranges::find(states, kCommand, &State::subject);
  (chosen != states.end() ? (*chosen)->apply : by_default)(*this);
}

void Trial::finish() {
  for (; !undoing.empty(); undoing.pop_back()) {
    undoing.back()();
  }
}

Texels contents_of(const gl::Buffer& buffer, std::size_t size) {
  Texels bytes(raw_format(1).layout(), {static_cast<unsigned>(size)});
  const gl::Buffer mappable(buffer.context(), size);
  gl::copy_range(mappable, buffer, {.extent = bytes.extent()});
  mappable.read({bytes.data(), size});
  return bytes;
}

}  // namespace interop::twins
