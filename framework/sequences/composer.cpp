#include "sequences/composer.h"

namespace interop::sequences {
namespace {

constexpr unsigned kTries = 12;
constexpr std::array<unsigned, 5> kByteCounts{16, 16, 64, 256, 1024};

Step step_on(std::string_view operation, const std::string& name) {
  return {.operation = find_operation(operation), .objects = {name}};
}

}  // namespace

void Composer::draw_place(Step& step, const Operands& operands, unsigned percent) {
  const Operation& operation = *step.operation;
  // From 1 up, where there is room for more than the default.
  const auto vary = [&](Arg arg, unsigned count) {
    if (operation.arguments.has(arg) && count > 1 && random.chance(percent)) {
      step[arg] = 1 + random.below(count - 1);
    }
  };
  const auto place = [&](const Declaration& declared, std::array<Arg, 5> args) {
    const auto [level, layer, x, y, offset] = args;
    if (declared.buffer) {
      vary(offset, declared.spec.extent.width / 2 / operation.alignment);
      step[offset] *= operation.alignment;
      return;
    }
    vary(level, declared.spec.levels);
    const Extent extent = declared.spec.level_extent(step[level]);
    vary(layer, extent.depth);
    if (random.chance(percent)) {
      vary(x, extent.width / 2);
      vary(y, extent.height / 2);
    }
  };
  place(*operands.object, {Arg::level, Arg::layer, Arg::x, Arg::y, Arg::offset});
  if (operands.source != nullptr) {
    place(*operands.source,
          {Arg::from_level, Arg::from_layer, Arg::from_x, Arg::from_y, Arg::from_offset});
  }
}

void Composer::draw_size(Step& step, const Operands& operands, unsigned percent) {
  const Args arguments = step.operation->arguments;
  const Transfer most = transfer_of(step, operands);
  if (most.extent.count() == 0 || !random.chance(percent)) {
    return;
  }
  if (arguments.has(Arg::size)) {
    const bool odd = step.operation->unit == 1 && random.chance(50);
    const unsigned size = odd ? 1 + random.below(most.extent.width) : random.pick(kByteCounts);
    step[Arg::size] = size - size % step.operation->unit;
  }
  for (const auto& [arg, size] :
       {std::pair{Arg::width, most.extent.width}, {Arg::height, most.extent.height}}) {
    if (arguments.has(arg) && random.chance(percent)) {
      step[arg] = (1 + random.below(size / most.zoom)) * most.zoom;
    }
  }
}

void Composer::draw_manner(Step& step, const Operands& operands, unsigned percent) {
  const Args arguments = step.operation->arguments;
  const auto maybe = [&](Arg arg, unsigned chance, unsigned most = 1) {
    if (arguments.has(arg) && random.chance(chance)) {
      step[arg] = 1 + random.below(most);
    }
  };
  const ImageSpec& spec = operands.object->spec;
  if (spec.format->has(Aspect::stencil)) {
    maybe(Arg::stencil, percent / 2);
  }
  if (spec.samples > 1) {
    maybe(Arg::each_sample, percent / 2);
  }
  if (spec.format->has(Aspect::color)) {
    maybe(Arg::second_slot, percent / 4);
  }
  maybe(Arg::masked, percent / 3, step[Arg::stencil] != 0 ? 254 : 14);
  maybe(Arg::tone, percent / 2, 2);
  for (const Arg arg : {Arg::flip, Arg::zoom, Arg::alone, Arg::level_range, Arg::amid_state}) {
    maybe(arg, percent / 3);
  }
  maybe(Arg::left_bound, left_bound_percent);
  for (unsigned tries = 0; arguments.has(Arg::states) && tries < 6; ++tries) {
    const unsigned before = step[Arg::states];
    step[Arg::states] |= 1U << random.below(step.operation->family->states.size());
    if (!objection_to_states(step, spec, script().api).empty()) {
      step[Arg::states] = before;
    }
  }
}

std::optional<Step> Composer::draw(const Operation& operation,
                                   const std::vector<std::string>& objects, unsigned percent) {
  for (unsigned tries = 0; tries < kTries; ++tries) {
    Step step{.operation = &operation, .objects = objects};
    const Operands its = operands(step);
    if (its.object != nullptr) {
      // The defaults may be what is wrong, as for a copy within one object.
      const unsigned chance = tries == 0 ? percent : std::max(percent, 60U);
      draw_manner(step, its, chance);
      draw_place(step, its, chance);
      draw_size(step, its, chance);
    }
    if (objection_to(step, its).empty()) {
      step[Arg::data] = operation.arguments.has(Arg::data) ? ++data_ : 0;
      return step;
    }
  }
  return std::nullopt;
}

Step Composer::plain_write(const std::string& name, Side side) {
  const Declaration& declared = *find(name);
  const bool in_gl = declared.only_in.value_or(side) == Side::gl;
  const bool one_sample = declared.spec.samples == 1;
  const bool copies = one_sample && declared.creation->allows(Use::transfer);
  std::string_view operation = copies ? "vk.copy" : "vk.render";
  if (declared.buffer) {
    operation = in_gl ? "gl.write_copy" : "vk.write_copy";
  } else if (declared.creation->usages == vulkan::Usages::storage) {
    operation = in_gl ? "gl.store" : "vk.store";
  } else if (in_gl) {
    const bool uploads = copies && declared.spec.format->plain() && !declared.dma_buf &&
                         !(gl_draws && declared.creation->allows(Use::render));
    operation = uploads ? "gl.upload" : "gl.draw";
  }
  Step step = step_on(operation, name);
  step[Arg::data] = ++data_;
  step[Arg::fresh] = in_loop();
  step[Arg::commands] = declared.buffer && only_commands;
  return step;
}

bool Composer::prepare(const Step& step, Side writer) {
  if (step.operation->input == Input::one_color) {
    const bool in_gl = find(step.objects[0])->only_in.value_or(writer) == Side::gl;
    Step clear = step_on(in_gl ? "gl.clear_layers" : "vk.clear", step.objects[0]);
    clear[Arg::level] = step[Arg::level];
    clear[Arg::data] = ++data_;
    clear[Arg::fresh] = in_loop();
    add_with_handovers(clear);
  } else if (step.operation->input == Input::exact) {
    for (unsigned level = 0; level < find(step.objects[0])->spec.levels; ++level) {
      Step write = plain_write(step.objects[0], Side::vulkan);
      write[Arg::level] = level;
      add_with_handovers(write);
    }
  } else if (step.operation->input == Input::draw_commands) {
    Step write = plain_write(step.objects[0], writer);
    write[Arg::commands] = 1;
    add_with_handovers(write);
  }
  return step.operation->input != Input::anything;
}

void Composer::perform(const Step& step, Side writer) {
  prepare(step, writer);
  add_with_handovers(step);
}

void Composer::read_all(const std::string& name, Side side) {
  const Declaration& declared = *find(name);
  if (declared.only_in.value_or(side) == Side::gl) {
    const char* of_image = declared.is_renderbuffer() ? "gl.read_pixels" : "gl.fetch";
    add_with_handovers(step_on(declared.buffer ? "gl.read_copy" : of_image, name));
  } else if (declared.buffer) {
    add_with_handovers(step_on("vk.read_copy", name));
  } else {
    const bool copies = declared.spec.samples == 1 && declared.creation->allows(Use::transfer);
    add_with_handovers(step_on(copies ? "vk.read" : "vk.fetch", name));
  }
}

void Composer::overwrite(const Step& step, Side side) {
  for (std::size_t i = 0; i < step.objects.size(); ++i) {
    const Declaration& declared = *find(step.objects[i]);
    if (!declared.shared()) {
      continue;
    }
    Step write = plain_write(declared.name, side);
    if (!declared.buffer) {
      write[Arg::level] = step[i == 0 ? Arg::level : Arg::from_level];
      write[Arg::layer] = step[i == 0 ? Arg::layer : Arg::from_layer];
      write[Arg::stencil] = step[Arg::stencil];
    }
    add_with_handovers(write);
  }
}

}  // namespace interop::sequences
