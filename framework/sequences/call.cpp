#include "sequences/call.h"

#include <cstring>

#include "interop/mismatch.h"
#include "sequences/player.h"
#include "sequences/validity.h"

namespace interop::sequences {
namespace {

// In the model, each layer has a slice for each sample.
Region in_model(const Object& object, Offset offset, Extent extent) {
  const unsigned samples = object.spec().samples;
  return {{offset.x, offset.y, offset.z * samples},
          {extent.width, extent.height, extent.depth * samples}};
}

// A driver may clear a part of a depth buffer with a draw, whose transform keeps only so many bits.
Value clear_value(const Texels& noise, Aspect aspect, Pass pass) {
  const bool floating_depth = aspect == Aspect::depth && noise.layout().has(Numeric::sfloat);
  return floating_depth ? Value{((pass.seed + pass.number * 1567) % 4095 + 1) / 4096.0}
                        : noise.value(0);
}

// Each draws the one vertex that its first bytes choose.
void make_draw_commands(Texels& bytes) {
  for (std::size_t at = 0; at + 16 <= bytes.count(); at += 16) {
    std::uint16_t vertex = 0;
    std::memcpy(&vertex, bytes.data(at), sizeof vertex);
    const std::array<std::uint32_t, 4> command{1, 1, vertex, 0};
    std::memcpy(bytes.data(at), command.data(), sizeof command);
  }
}

}  // namespace

Call::Call(Player& player, const Step& step, unsigned round)
    : player_(player), step_(step), round_(round) {
  if (!step.objects.empty()) {
    object_ = &player.object(step.objects[0]);
    source_ = step.objects.size() > 1 ? &player.object(step.objects[1]) : nullptr;
    transfer_ = transfer_of(
        step, {&object_->declared(), source_ != nullptr ? &source_->declared() : nullptr});
  }
  if (step[Arg::pending] != 0) {
    when_read_ = object_->model();
  }
}

Interop& Call::interop() const {
  return player_.interop();
}

gl::BufferPlace Call::buffer_place() const {
  return {object_->gl_buffer(), transfer_.to.offset.x,
          step_[Arg::left_bound] != 0 ? &object_->kept() : nullptr};
}

Patch Call::content(bool solid, std::optional<Aspect> aspect) const {
  const ImageSpec& spec = object_->spec();
  const Part part{transfer_.to.part.level, aspect.value_or(transfer_.to.part.aspect)};
  const TexelLayout& layout = spec.format->layout(part.aspect);
  const Pass pass{step_[Arg::data] + step_[Arg::fresh] * round_, object_->seed()};
  const Extent extent = in_model(*object_, {}, transfer_.extent).extent;
  Texels texels = noise(layout, extent, pass, part);
  if (solid && object_->declared().buffer) {
    for (std::size_t i = 4; i < texels.count(); ++i) {
      *texels.data(i) = *texels.data(i % 4);
    }
  } else if (solid) {
    // Hardware has fast clears for zeros and ones.
    const double tone = step_[Arg::tone] - 1.0;
    texels = {layout, extent,
              tone < 0 ? clear_value(texels, part.aspect, pass) : Value{tone, tone, tone, tone}};
  } else if (step_[Arg::commands] != 0) {
    make_draw_commands(texels);
  }
  for (unsigned sample = 1; sample < spec.samples && step_[Arg::each_sample] == 0; ++sample) {
    texels.paste(texels.cropped({}, {extent.width, extent.height}), {0, 0, sample});
  }
  return {std::move(texels), part, transfer_.to.offset};
}

Reference Call::present(std::optional<Aspect> aspect) const {
  const Part part{transfer_.to.part.level, aspect.value_or(transfer_.to.part.aspect)};
  const auto [offset, extent] = in_model(*object_, transfer_.to.offset, transfer_.extent);
  return cropped(object_->model().parts().at(part).now, offset, extent);
}

Reference Call::of_source(std::optional<Aspect> aspect) const {
  const Part part{transfer_.from.part.level, aspect.value_or(transfer_.from.part.aspect)};
  Region box = in_model(*source_, transfer_.from.offset, transfer_.source_extent());
  if (source_->declared().buffer) {
    box.extent = {static_cast<unsigned>(transfer_.extent.count() * object_->spec().format->bytes)};
  }
  Reference from = cropped(source_->model().parts().at(part).now, box.offset, box.extent);
  if (source_->declared().padded()) {
    interop().require_sharing();
    from.texels = without_alpha(from.texels).converted(from.texels.layout());
  }
  return from;
}

void Call::record(const Reference& box, std::optional<Aspect> aspect) const {
  const Part part{transfer_.to.part.level, aspect.value_or(transfer_.to.part.aspect)};
  Reference whole = object_->model().parts().at(part).now;
  paste(whole, box, in_model(*object_, transfer_.to.offset, {}).offset);
  object_->model().replace(part, std::move(whole));
}

void Call::record_bits(std::optional<Aspect> aspect) const {
  const Reference from = of_source(aspect);
  const Extent extent = object_->declared().buffer
                            ? Extent{static_cast<unsigned>(from.texels.bytes().size())}
                            : in_model(*object_, {}, transfer_.extent).extent;
  record(as_bits(from, object_->spec().format->layout(aspect.value_or(transfer_.to.part.aspect)),
                 extent),
         aspect);
}

void Call::record_values() const {
  const Reference from = zoomed(resolved(of_source()), transfer_.zoom, transfer_.flip);
  record(as_values(from, object_->spec().format->layout(transfer_.to.part.aspect)));
}

std::vector<Part> Call::parts() const {
  return step_[Arg::alone] != 0 ? std::vector{transfer_.to.part} : object_->spec().parts();
}

std::string Call::describe(Part part) const {
  const Declaration& declared = object_->declared();
  if (declared.buffer) {
    return fmt::format("a buffer of {} bytes, shown as one row", declared.spec.extent.width);
  }
  return fmt::format("{} ({})", name_part(declared.spec, part),
                     to_string(object_->spec_as_created()));
}

const ImageModel::Entry& Call::entry_read(Part part) const {
  return (when_read_ ? *when_read_ : object_->model()).parts().at(part);
}

void Call::compare(Part part, const Texels& actual, const Reference& expected,
                   const StaleContents& stale) const {
  const Side side = step_.operation->side();
  const std::string what = describe(part);
  const Reading reading{title_of(side), what};
  if (!object_->declared().padded()) {
    expect_texels(interop(), reading, actual, expected, stale);
    return;
  }
  // GL must find 1 there, and Vulkan may find anything.
  expect_texels(interop(), reading,
                side == Side::gl && !interop().control() ? actual : without_alpha(actual),
                {without_alpha(expected.texels), expected.roundings});
}

void Call::expect(Part part, const Texels& actual, bool rounded) const {
  const ImageModel::Entry& entry = entry_read(part);
  compare(part, actual, rounded ? rounded_again(entry.now, 1) : entry.now, entry.before);
}

void Call::expect_box(const Texels& actual, const Reference& expected) const {
  StaleContents stale;
  for (const Texels& whole : entry_read(transfer_.to.part).before) {
    if (actual.extent() == transfer_.extent && actual.layout() == whole.layout()) {
      stale.push_back(whole.cropped(transfer_.to.offset, transfer_.extent));
    }
  }
  compare(transfer_.to.part, actual, expected, stale);
}

}  // namespace interop::sequences
