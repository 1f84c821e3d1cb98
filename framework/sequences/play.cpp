#include "sequences/play.h"

#include <algorithm>

#include "interop/mismatch.h"
#include "interop/race.h"
#include "sequences/player.h"
#include "sequences/races.h"
#include "sequences/script_text.h"

namespace interop::sequences {
namespace {

template <typename Test>
bool has_step(const Script& script, Test test) {
  return std::ranges::any_of(script.steps, test);
}

std::optional<Method> method_of(const Script& script) {
  const bool has_dma_buf =
      has_step(script, [](const Step& step) { return step.declared.dma_buf.has_value(); });
  return script.method || !has_dma_buf ? script.method : Method::host_wait;
}

void rest_on_implicit_synchronisation(Interop& interop, const Script& script) {
  interop.gl().display().require("EGL_EXT_image_dma_buf_import");
  const auto by = [&](DmaBuf::Allocator allocator) {
    return has_step(script, [&](const Step& step) {
      return step.declared.dma_buf && step.declared.dma_buf->by == allocator;
    });
  };
  const bool gl_gives =
      by(DmaBuf::Allocator::gl) || has_step(script, [](const Step& step) {
        return step.kind == (step.side == Side::gl ? Step::Kind::signal : Step::Kind::hand_over);
      });
  const bool from_gbm = by(DmaBuf::Allocator::gbm);
  interop.require_premise(synchronises_implicitly(script.api, Side::vulkan, from_gbm));
  if (gl_gives) {
    interop.require_premise(synchronises_implicitly(script.api, Side::gl, from_gbm));
  }
}

// An experiment in the middle would make the history depend on whether this process had tried it.
void settle_bindings(Interop& interop, const Script& script) {
  if (is_semaphore(interop.method()) ||
      !has_step(script, [](const Step& step) { return step[Arg::left_bound] != 0; })) {
    return;
  }
  for (const bool dma_buf : {false, true}) {
    const bool occurs = has_step(script, [&](const Step& step) {
      return step.kind == Step::Kind::declare && step.declared.shared() &&
             step.declared.dma_buf.has_value() == dma_buf;
    });
    for (const Binding binding : kBindings) {
      try {
        if (occurs && !(dma_buf && binding == Binding::buffer)) {
          interop.require_premise(bindings_may_stay(script.api, binding, dma_buf));
        }
      } catch (const Skip&) {
        continue;  // each step that rests on it asks again
      }
    }
  }
}

void play_each_modifier(Interop& interop, const Script& script, Unadvertised policy) {
  const auto choose_method = [method = method_of(script)](Interop& each) {
    if (method) {
      each.choose(*method);
    }
  };
  choose_method(interop);
  require_method(interop.vulkan(), interop.gl(), interop.method());
  settle_bindings(interop, script);
  const auto delay = std::ranges::find(script.steps, Step::Kind::delay, &Step::kind);
  for_each_open_modifier(interop, script, [&](std::optional<std::uint64_t> modifier) {
    const auto once = [&](Interop& each) {
      choose_method(each);
      // A driver may give it up for good in a context that has used a fence fd.
      if (script.method == Method::implicit) {
        each.open_context({.api = script.api});
      }
      Player(each, script, policy, modifier).run();
    };
    if (delay == script.steps.end()) {
      once(interop);
    } else {
      run_race(interop, fmt::format("{} {}", word_for(delay->side), word_for(interop.method())),
               once);
    }
  });
  // A buffer that is marked for explicit synchronisation would pass such a race too.
  if (script.method == Method::implicit && interop.unproven) {
    throw Skip(Record{Record::Kind::unproven, *interop.unproven});
  }
}

}  // namespace

void play(Interop& interop, const Script& script, Unadvertised policy) {
  if (script.method == Method::implicit) {
    rest_on_implicit_synchronisation(interop, script);
  }
  play_each_modifier(interop, script, policy);
}

std::string_view word_for(Binding binding) {
  return std::array{"texture", "framebuffer", "buffer"}.at(static_cast<std::size_t>(binding));
}

Script rereading(Api api, Binding binding, bool dma_buf, bool left_bound) {
  constexpr std::array kReads{"gl.fetch", "gl.read_pixels", "gl.read_vertex"};
  const bool buffer = binding == Binding::buffer;
  const auto step = [&](std::string_view operation) {
    return fmt::format("{} a {}\n", operation, left_bound ? "left_bound" : "");
  };
  // A uniform block first: reading vertices binds their array, which may refresh the buffer.
  const std::string read =
      (buffer ? step("gl.read_uniform") : "") + step(kReads.at(static_cast<std::size_t>(binding)));
  return parse_script(
      fmt::format("interop-script 1 api={0} host_wait\n{1} {4}\nto_gl a\n{2}{2}to_vulkan a\n"
                  "{3} a data=1\nto_gl a\n{2}",
                  name_of(api), buffer ? "buffer a 1024" : "image a R8G8B8A8_UNORM 2d 64x64", read,
                  buffer ? "vk.write_copy" : "vk.copy", dma_buf ? "dmabuf modifier=one" : ""),
      __FILE__);
}

Premise bindings_may_stay(Api api, Binding binding, bool dma_buf) {
  return {fmt::format("{} sees Vulkan's writes after a host wait in a {}{} that has stayed bound",
                      name_of(api), dma_buf ? "dma-buf's " : "", word_for(binding)),
          [=](Interop& trial) {
            try {
              play(trial, rereading(api, binding, dma_buf, false), Unadvertised::skips_case);
            } catch (const Failure&) {
              return;  // so the binding is not what fails
            }
            play(trial, rereading(api, binding, dma_buf, true), Unadvertised::skips_case);
          }};
}

Premise synchronises_implicitly(Api api, Side late, bool from_gbm) {
  const DmaBuf dma_buf{.by = from_gbm ? DmaBuf::Allocator::gbm : DmaBuf::Allocator::vulkan,
                       .one_modifier = true};
  const Script script =
      plain_race(late == Side::gl ? kSlowGlWriter : kOnlyTowardsGl, api, Method::implicit, dma_buf);
  return {
      fmt::format("{} {} a dma-buf{}", name_of(api),
                  late == Side::gl ? "puts the fence of a flush into" : "waits for the fences in",
                  from_gbm ? " from GBM" : ""),
      // Only wrong data refutes it: the case itself meets any other fault.
      [script](Interop& trial) {
        try {
          trial.least_lateness = Lateness::busy;  // so that luck does not win every round
          play_each_modifier(trial, script, Unadvertised::skips_case);
        } catch (const Mismatch&) {
          throw;
        } catch (const Failure&) {
          return;
        }
      },
      from_gbm ? "wlroots" : ""};
}

}  // namespace interop::sequences
