// Planted faults in which a draw, a clear or a blit overlooks a piece of GL's state.
#include "planted_commands.h"

namespace emulated::gl::history::commands {
namespace {

// A draw buffer with an imported texture.
struct Output {
  GLint index;
  Object texture;

  [[nodiscard]] GLint ask(GLenum name) const {
    return attachment_parameter(GL_DRAW_FRAMEBUFFER, draw_point(index), name);
  }
};

using Outputs = std::vector<Output>;

Outputs imported_outputs() {
  Outputs outputs;
  for (GLint index = 0; index < get_integer(GL_MAX_DRAW_BUFFERS); ++index) {
    if (const Object texture = attachment(GL_DRAW_FRAMEBUFFER, draw_point(index))) {
      outputs.push_back({index, texture});
    }
  }
  return outputs;
}

// State that all draw buffers share may be spoilt only if none of them is an ordinary one.
bool draws_only_to(const Outputs& outputs) {
  std::size_t count = 0;
  for (GLint index = 0; index < get_integer(GL_MAX_DRAW_BUFFERS); ++index) {
    count += draw_point(index) != GL_NONE ? 1 : 0;
  }
  return count != 0 && count == outputs.size();
}

Outputs outputs_of_clear(GLbitfield mask) {
  return (mask & GL_COLOR_BUFFER_BIT) != 0 ? imported_outputs() : Outputs{};
}

Outputs outputs_of_clear(GLenum buffer, GLint index, const void* /*colour*/) {
  Outputs outputs = buffer == GL_COLOR ? imported_outputs() : Outputs{};
  std::erase_if(outputs, [&](const Output& output) { return output.index != index; });
  return outputs;
}

template <void (*Handler)(const Outputs&, const Command&)>
std::vector<Hook> colour_clear_hooks() {
  return {HISTORY_HOOK(glClear, Handler, outputs_of_clear(all...)),
          HISTORY_HOOK(glClearBufferfv, Handler, outputs_of_clear(all...)),
          HISTORY_HOOK(glClearBufferiv, Handler, outputs_of_clear(all...)),
          HISTORY_HOOK(glClearBufferuiv, Handler, outputs_of_clear(all...)),
          HISTORY_FRAMEBUFFER_HOOK(glClearNamedFramebufferfv, Handler, outputs_of_clear(all...)),
          HISTORY_FRAMEBUFFER_HOOK(glClearNamedFramebufferiv, Handler, outputs_of_clear(all...)),
          HISTORY_FRAMEBUFFER_HOOK(glClearNamedFramebufferuiv, Handler, outputs_of_clear(all...))};
}

void clear_every_channel(const Outputs& outputs, const Command& command) {
  std::map<GLint, std::array<GLboolean, 4>> masks;
  for (const Output& output : outputs) {
    std::array<GLboolean, 4> mask{};
    MESA(glGetBooleani_v)(GL_COLOR_WRITEMASK, output.index, mask.data());
    // A clear of no channel is dropped before it reaches the fast path.
    if (const auto open = std::ranges::count(mask, GL_TRUE); open > 0 && open < 4 && strike()) {
      masks[output.index] = mask;
      MESA(glColorMaski)(output.index, GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    }
  }
  command();
  for (const auto& [index, mask] : masks) {
    MESA(glColorMaski)(index, mask[0], mask[1], mask[2], mask[3]);
  }
}

void clear_one_layer(const Outputs& outputs, const Command& command) {
  std::vector<std::pair<Object, Bytes>> earlier;
  for (const Output& output : outputs) {
    // The ledger knows where the layers are only for the first level of a single sample.
    if (output.ask(GL_FRAMEBUFFER_ATTACHMENT_LAYERED) != GL_FALSE &&
        output.ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL) == 0 &&
        output.texture.image().samples == VK_SAMPLE_COUNT_1_BIT) {
      earlier.emplace_back(output.texture, output.texture.contents());
    }
  }
  command();
  for (const auto& [texture, before] : earlier) {
    const std::size_t second = std::min<std::size_t>(texture.resident().slice_pitch, before.size());
    const auto kept = std::span(before).subspan(second);
    const Bytes after = texture.contents();
    if (!std::ranges::equal(kept, std::span(after).subspan(second)) && strike()) {
      texture.overwrite(kept, second);
    }
  }
}

void blend_as_if_opaque(GLenum /*index_type*/, const Command& command) {
  using Factors = std::array<GLint, 4>;
  constexpr std::array<GLenum, 4> kNames{GL_BLEND_SRC_RGB, GL_BLEND_DST_RGB, GL_BLEND_SRC_ALPHA,
                                         GL_BLEND_DST_ALPHA};
  const auto set = [](GLint index, const Factors& factors) {
    MESA(glBlendFuncSeparatei)(index, factors[0], factors[1], factors[2], factors[3]);
  };
  std::map<GLint, Factors> changed;
  for (const Output& output : imported_outputs()) {
    Factors wanted{};
    for (std::size_t i = 0; i < kNames.size(); ++i) {
      MESA(glGetIntegeri_v)(kNames.at(i), output.index, &wanted.at(i));
    }
    Factors opaque = wanted;
    std::ranges::replace(opaque, GL_DST_ALPHA, GL_ONE);
    std::ranges::replace(opaque, GL_ONE_MINUS_DST_ALPHA, GL_ZERO);
    if (opaque != wanted && MESA(glIsEnabledi)(GL_BLEND, output.index) == GL_TRUE && strike()) {
      changed[output.index] = wanted;
      set(output.index, opaque);
    }
  }
  command();
  for (const auto& [index, factors] : changed) {
    set(index, factors);
  }
}

// Runs the command with a capability the other way round, if `wrong`.
void with_flipped(GLenum capability, bool wrong, const Command& command) {
  const auto flip = [&] {
    if (wrong) {
      (MESA(glIsEnabled)(capability) == GL_TRUE ? MESA(glDisable) : MESA(glEnable))(capability);
    }
  };
  flip();
  command();
  flip();
}

void always_encode(GLenum /*index_type*/, const Command& command) {
  const Outputs outputs = imported_outputs();
  const bool srgb = std::ranges::any_of(outputs, [](const Output& output) {
    return output.ask(GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING) == GL_SRGB;
  });
  with_flipped(GL_FRAMEBUFFER_SRGB,
               srgb && draws_only_to(outputs) &&
                   MESA(glIsEnabled)(GL_FRAMEBUFFER_SRGB) == GL_FALSE && strike(),
               command);
}

bool scissor_cuts_blit(GLint /*from_x0*/, GLint /*from_y0*/, GLint /*from_x1*/, GLint /*from_y1*/,
                       GLint x0, GLint y0, GLint x1, GLint y1, GLbitfield mask, GLenum /*filter*/) {
  if (mask != GL_COLOR_BUFFER_BIT || MESA(glIsEnabled)(GL_SCISSOR_TEST) == GL_FALSE ||
      !draws_only_to(imported_outputs())) {
    return false;
  }
  std::array<GLint, 4> box{};
  MESA(glGetIntegerv)(GL_SCISSOR_BOX, box.data());
  return std::min(x0, x1) < box[0] || std::max(x0, x1) - box[0] > box[2] ||
         std::min(y0, y1) < box[1] || std::max(y0, y1) - box[1] > box[3];
}

void blit_unscissored(bool cut, const Command& command) {
  with_flipped(GL_SCISSOR_TEST, cut && strike(), command);
}

template <typename... Rest>
void blit_named_unscissored(GLuint from, GLuint to, Rest... rest) {
  bool cut = false;
  with_framebuffer(GL_DRAW_FRAMEBUFFER, to, [&] { cut = scissor_cuts_blit(rest...); });
  blit_unscissored(cut, [&] { SOUND(glBlitNamedFramebuffer)(from, to, rest...); });
}

bool has_narrow_restart(GLenum index_type) {
  if (index_type != GL_UNSIGNED_BYTE && index_type != GL_UNSIGNED_SHORT) {
    return false;
  }
  const Object buffer = imported_buffer(bound_buffer(GL_ELEMENT_ARRAY_BUFFER));
  if (!buffer || MESA(glIsEnabled)(GL_PRIMITIVE_RESTART_FIXED_INDEX) == GL_FALSE) {
    return false;
  }
  const Bytes indices = buffer.contents();
  return std::search_n(indices.begin(), indices.end(), index_type == GL_UNSIGNED_BYTE ? 1 : 2,
                       std::byte{0xFF}) != indices.end();
}

void restart_only_wide(GLenum index_type, const Command& command) {
  with_flipped(GL_PRIMITIVE_RESTART_FIXED_INDEX, has_narrow_restart(index_type) && strike(),
               command);
}

}  // namespace

std::vector<Fault> drawing_faults() {
  return {{"gl-clear-ignores-colour-mask", colour_clear_hooks<clear_every_channel>()},
          {"gl-layered-clear-one-layer", colour_clear_hooks<clear_one_layer>()},
          {"gl-blend-destination-opaque", draw_hooks<blend_as_if_opaque>()},
          {"gl-srgb-always-encoded", draw_hooks<always_encode>()},
          {"gl-blit-ignores-scissor",
           {HISTORY_HOOK(glBlitFramebuffer, blit_unscissored, scissor_cuts_blit(all...)),
            GL_HOOK(glBlitNamedFramebuffer, [](auto... all) { blit_named_unscissored(all...); })}},
          {"gl-narrow-restart-missed", draw_hooks<restart_only_wide>()}};
}

}  // namespace emulated::gl::history::commands
