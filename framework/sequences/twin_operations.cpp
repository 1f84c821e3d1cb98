// The entries that need no model: the same commands run on an ordinary twin with the same contents,
// and errors, answers, results and new contents must agree.
#include <algorithm>
#include <cmath>
#include <cstring>

#include "base/on_exit.h"
#include "gl/rare_writers.h"
#include "interop/mismatch.h"
#include "sequences/call.h"
#include "twins/trial.h"

namespace interop::sequences {
namespace {

using States = std::vector<const twins::State*>;

// The twin may be tiled, compressed or dithered otherwise, so what is blended is not invariant.
constexpr unsigned kBlendingRoundings = 2;

const Texels& exact_contents(const ImageModel::Entry& entry) {
  require(is_exact(entry.now), "a twin cannot be given rounded or undefined contents");
  return entry.now.texels;
}

gl::Texture twin_texture(const Call& call) {
  Object& object = call.object();
  gl::Texture twin(call.interop().gl(), object.spec());
  if (call.operation().input == Input::exact) {
    const auto write = object.spec().format->planes.size() == 1 ? gl::upload : gl::draw;
    for (const auto& [part, entry] : object.model().parts()) {
      write(twin, {exact_contents(entry), part});
    }
  }
  return twin;
}

// As immutable as the object, and like it not to be mapped.
gl::Buffer twin_buffer(const Call& call) {
  gl::Context& context = call.interop().gl();
  const Texels& bytes = exact_contents(call.object().model().parts().at({}));
  gl::Buffer twin(context, bytes.count(), bytes.data());
  if (!call.interop().control() && context.meets("GL4.4|EXT_buffer_storage")) {
    const gl::Bound bound(GL_COPY_WRITE_BUFFER, twin);
    glBufferStorage(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(bytes.count()), bytes.data(), 0);
  }
  return twin;
}

// So far from every texel that the precision of depth cannot decide a comparison.
float reference_for(Object& object) {
  constexpr double kGap = 1.0 / 16384;
  const auto is_near = [&](double depth) {
    return std::ranges::any_of(object.model().parts(), [&](const auto& entry) {
      const Texels& texels = entry.second.now.texels;
      for (std::size_t i = 0; i < texels.count(); ++i) {
        if (std::abs(texels.value(i)[0] - depth) < kGap) {
          return true;
        }
      }
      return false;
    });
  };
  double depth = 0.5;
  while (depth < 1 && is_near(depth)) {
    depth += kGap;
  }
  require(depth < 1, "every depth is near a texel's");
  return static_cast<float>(depth);
}

// Any other bytes could send the device outside its memory.
void require_draw_commands(const Texels& bytes) {
  for (std::size_t at = 0; at < bytes.count(); at += 16) {
    std::array<std::uint32_t, 4> words{};
    std::memcpy(words.data(), bytes.data(at), sizeof words);
    require(words[0] == 1 && words[1] == 1 && words[2] <= 0xFFFF && words[3] == 0,
            "a draw would take bytes that are no commands");
  }
}

void require_states(const Call& call, const States& states) {
  for (const twins::State* state : states) {
    call.interop().gl().require(state->needs, state->name);
    if (state->subject == "filter" || state->subject == "anisotropy") {
      call.object().require(Side::gl, Use::filter);
    } else if (state->name.starts_with("store_") || state->name == "add_atomically") {
      call.object().require(Side::gl, Use::storage);
    }
  }
  if (call.operation().limits.has(Limit::every_usage)) {
    call.object().require(Side::gl, Use::sample);
  }
  if (call.operation().input == Input::draw_commands) {
    require_draw_commands(call.present().texels);
  }
}

std::string describe(const Call& call, const States& states) {
  std::string text = call.operation().name;
  for (const twins::State* state : states) {
    text.append(" ").append(state->name);
  }
  return text;
}

// Returns the error of a mistake. Any other error fails the case.
GLenum undergo(const Call& call, twins::Trial& trial, std::string_view where) {
  {
    const OnExit finish([&] { trial.finish(); });
    call.operation().family->run(trial);
  }
  if (std::ranges::any_of(trial.states, &twins::State::mistake)) {
    return trial.context.take_error();
  }
  trial.context.check_errors(fmt::format("{}{}", describe(call, trial.states), where));
  return GL_NO_ERROR;
}

void expect_agreement(const Call& call, const twins::Trial& own, const twins::Trial& twin) {
  for (std::size_t i = 0; i < own.answers.size(); ++i) {
    const auto [name, answer] = own.answers[i];
    check(answer == twin.answers.at(i).second,
          "{} of the imported object is {:#x}, and of an ordinary twin {:#x}", name, answer,
          twin.answers[i].second);
  }
  require(!twin.came_to_nothing || !call.interop().judges_data(),
          "the command has no effect on an ordinary object either");
  if (own.result && twin.result) {
    Reference expected{*twin.result};
    if (const double slack = own.slack; slack != 0) {
      expected.slack =
          Texels(expected.texels.layout(), expected.texels.extent(), {slack, slack, slack, slack});
    }
    expect_texels(call.interop(), {"GL", "the result, beside that of an ordinary twin"},
                  *own.result, expected);
  }
}

// A comparison takes 0 and 1 for exact, which the twin's rounded results are not.
Reference as_blended(Texels texels) {
  for (std::size_t i = 0; i < texels.count(); ++i) {
    Value value = texels.value(i);
    for (const Channel& channel : texels.layout().channels) {
      const double step = 1.0 / channel.mask();
      if (double& each = value.at(channel.component);
          channel.numeric == Numeric::unorm && channel.bits > 1) {
        each = std::clamp(each, step, 1 - step);
      }
    }
    texels.set(i, value);
  }
  return exactly(std::move(texels), kBlendingRoundings);
}

// The next read, by either API, must find what the twin holds.
void record_twin(const Call& call, const twins::Trial& twin) {
  const Patch& box = twin.data;
  if (twin.buffer != nullptr) {
    call.record(exactly(
        twins::contents_of(*twin.buffer, box.texels.count()).reinterpreted(box.texels.layout())));
    return;
  }
  const auto read = box.part.aspect == Aspect::color ? gl::read_pixels : gl::fetch;
  const Texels held = read(*twin.texture, box.part).converted(box.texels.layout());
  Texels inside = held.cropped(box.offset, box.texels.extent());
  call.record(call.operation().family == &twins::kDrawing ? as_blended(std::move(inside))
                                                          : exactly(std::move(inside)),
              box.part.aspect);
}

void run_beside_twin(Call& call) {
  const Operation& operation = call.operation();
  const States states = twins::states_in(*operation.family, call[Arg::states]);
  require_states(call, states);
  Object& object = call.object();
  const Patch data =
      call.content(false, operation.limits.has(Limit::two_aspects) ? std::optional(Aspect::stencil)
                                                                   : std::nullopt);
  twins::Trial own{call.interop().gl(), states, data};
  own.reference = own.has("compare") ? reference_for(object) : 0;
  twins::Trial twin = own;
  std::optional<gl::Texture> texture;
  std::optional<gl::Buffer> buffer;
  if (object.declared().buffer) {
    // A capture is undefined while its buffer is bound elsewhere too.
    if (operation.effect == Effect::writes && std::exchange(object.kept().bound, {})) {
      glBindBufferBase(GL_UNIFORM_BUFFER, object.kept().unit, 0);
    }
    own.buffer = &object.gl_buffer();
    twin.buffer = &buffer.emplace(twin_buffer(call));
  } else {
    own.texture = &object.texture();
    twin.texture = &texture.emplace(twin_texture(call));
  }
  const GLenum due = undergo(call, twin, " on an ordinary twin");
  require(due != GL_NO_ERROR || std::ranges::none_of(states, &twins::State::mistake),
          "the mistake raises no error on an ordinary object either");
  if (const GLenum came = undergo(call, own, ""); came != due) {
    throw Failure(
        wrong_error("GL", describe(call, states), gl::error_name(came), gl::error_name(due)));
  }
  expect_agreement(call, own, twin);
  if (operation.effect == Effect::writes) {
    record_twin(call, twin);
  }
}

void add_texture_entries(const std::function<void(Operation)>& add) {
  const Limits rgba8{Limit::rgba8, Limit::not_cube, Limit::one_sample, Limit::every_usage};
  add({.name = "gl.sample",
       .commands = "a shader's sampling",
       .effect = Effect::reads,
       .limits = {Limit::one_aspect, Limit::one_sample},
       .use = Use::sample,
       .family = &twins::kSampling});
  add({.name = "gl.blend",
       .commands = "a draw, a clear or a blit",
       .arguments = kRectangle | kData | Args{Arg::level, Arg::layer},
       .limits = {Limit::color, Limit::normalized, Limit::one_sample},
       .use = Use::render,
       .family = &twins::kDrawing});
  add({.name = "gl.stencil",
       .commands = "a draw with the stencil test",
       .arguments = kRectangle | Args{Arg::level},
       .limits = {Limit::two_aspects, Limit::plain_2d, Limit::one_sample},
       .needs = "GL4.3|ES3.1",
       .use = Use::render,
       .family = &twins::kStencilling});
  add({.name = "gl.pack_pixels",
       .commands = "glReadPixels and the other downloads",
       .effect = Effect::reads,
       .arguments = {Arg::level},
       .limits = rgba8,
       .use = Use::render,
       .family = &twins::kDownloads});
  add({.name = "gl.unpack_pixels",
       .commands = "glTexSubImage2D, glTexSubImage3D",
       .arguments = kRectangle | kData | Args{Arg::level},
       .limits = rgba8,
       .family = &twins::kUploads});
  add({.name = "gl.copy_layers",
       .commands = "glCopyImageSubData of every layer",
       .arguments = kRectangle | kData | Args{Arg::level},
       .limits = {Limit::rgba8, Limit::layered, Limit::every_usage},
       .needs = gl::kNeedsCopyImage,
       .family = &twins::kCopies});
  add({.name = "gl.query",
       .commands = "the queries of a texture, of its levels and of its attachment",
       .effect = Effect::other,
       .limits = {Limit::every_usage},
       .needs = "GL4.3|ES3.1",
       .use = Use::render,
       .family = &twins::kQueries});
  add({.name = "gl.use_texture",
       .commands = "one more command, or a mistake",
       .arguments = kData | Args{Arg::level},
       .limits = rgba8 | Limits{Limit::plain_2d},
       .use = Use::render,
       .family = &twins::kTextureCommands});
}

void add_buffer_entries(const std::function<void(Operation)>& add) {
  const auto add_for_buffers = [&](Operation entry) {
    entry.object = Operand::buffer;
    entry.limits = {Limit::roomy};
    add(std::move(entry));
  };
  add_for_buffers({.name = "gl.pull_vertices",
                   .commands = "a draw's attributes and indices",
                   .effect = Effect::reads,
                   .family = &twins::kVertices});
  add_for_buffers({.name = "gl.pull_commands",
                   .commands = "an indirect draw or dispatch",
                   .effect = Effect::reads,
                   .needs = "GL4.0|ES3.1",
                   .input = Input::draw_commands,
                   .family = &twins::kIndirectCommands});
  add_for_buffers({.name = "gl.inspect_buffer",
                   .commands = "one more read or query",
                   .effect = Effect::reads,
                   .family = &twins::kBufferReads});
  add_for_buffers({.name = "gl.use_buffer",
                   .commands = "one more write, or a mistake",
                   .arguments = kData,
                   .family = &twins::kBufferWrites});
}

}  // namespace

void add_twin_operations(std::vector<Operation>& table) {
  const auto add = [&](Operation entry) {
    entry.arguments = entry.arguments | Args{Arg::states};
    entry.limits = entry.limits | Limits{Limit::memory_object};
    if (entry.input == Input::anything && entry.effect != Effect::other) {
      entry.input = Input::exact;
    }
    entry.twin = true;
    entry.edition = 2;
    entry.run = run_beside_twin;
    table.push_back(std::move(entry));
  };
  add_texture_entries(add);
  add_buffer_entries(add);
}

}  // namespace interop::sequences
