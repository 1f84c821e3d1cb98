#include "sequences/exercises.h"

#include <algorithm>

#include "interop/interop.h"

namespace interop::sequences {
namespace {

Declaration declared(const Setup& setup, std::string name, Operand operand,
                     std::string_view shape) {
  if (operand == Operand::buffer) {
    return declare_buffer(std::move(name), 4096);
  }
  ImageSpec spec{.format = setup.format,
                 .extent = {37, 21, shape.starts_with("2d_a") || shape == "3d" ? 3U : 1U}};
  set_shape(spec, shape);
  spec.extent = shape == "cube" ? Extent{16, 16, 6} : spec.extent;
  const bool one_level = spec.samples > 1 || (setup.operation != nullptr &&
                                              setup.operation->limits.has(Limit::one_level));
  spec.levels = one_level || !setup.variant.empty() ? 1 : 3;
  spec.extent = setup.variant.empty() ? spec.extent : Extent{131, 67};
  return {std::move(name), spec};
}

// Whatever the operation did, both directions must still work.
void add_round_trip(Composer& composer, Side side, const Step& like) {
  for (const Side writer : {side, other(side)}) {
    composer.overwrite(like, writer);
    for (const std::string& name : composer.names()) {
      composer.read_all(name, other(writer));
    }
  }
}

Script share(const Setup& setup, std::uint32_t seed) {
  Composer composer({.api = setup.api, .seed = seed});
  composer.declare(declared(setup, "a", setup.shape == "buffer" ? Operand::buffer : Operand::image,
                            setup.shape));
  add_round_trip(composer, Side::gl, {.objects = {"a"}});
  return composer.script();
}

Script exercise(const Setup& setup, std::uint32_t seed) {
  const Operation& operation = *setup.operation;
  const Side partner = other(operation.side());
  Composer composer({.api = setup.api, .seed = seed});
  composer.left_bound_percent = setup.variant == kLeftBound ? 100 : 0;
  std::vector<std::string> names;
  for (const Declaration& each : objects_for(setup)) {
    composer.declare(each);
    names.push_back(each.name);
  }
  if (setup.role == "itself") {
    names.emplace_back("a");
  }
  // First with its defaults, and then far from them.
  for (const unsigned percent : {0, 100, 70}) {
    std::optional<Step> step;
    while (!(step = composer.draw(operation, names, percent))) {
    }
    composer.perform(*step, partner);
    if (percent != 70) {  // twice, and again after the other side has written
      composer.perform(*step, operation.side());
      if (operation.effect != Effect::reads) {
        composer.read_all("a", partner);
      }
      composer.overwrite(*step, partner);
      composer.perform(*step, partner);
    }
    composer.read_all("a", partner);
  }
  add_round_trip(composer, operation.side(), {.objects = composer.names()});
  return composer.script();
}

// Writes of a part, which must keep the rest. Each side has a transfer and a draw among them.
std::vector<Step> part_writes(Composer& composer, Side side, bool buffer) {
  std::vector<Step> steps;
  for (const char* name :
       {"gl.upload", "gl.upload_depth", "gl.draw", "gl.write_copy", "gl.write_storage", "vk.copy",
        "vk.render", "vk.write_copy", "vk.update"}) {
    const Operation& writer = *find_operation(name);
    const bool fits = writer.side() == side && (writer.object == Operand::buffer) == buffer;
    if (std::optional<Step> step = fits ? composer.draw(writer, {"a"}, 0) : std::nullopt) {
      (*step)[buffer ? Arg::offset : Arg::x] = buffer ? 256 : 3;
      (*step)[buffer ? Arg::size : Arg::height] = buffer ? 256 : 9;
      steps.push_back(*step);
    }
  }
  return steps;
}

// What a driver defers or remembers of the operation must neither overtake the next write, nor
// outlive the other side's.
Script follow_with_parts(const Setup& setup, std::uint32_t seed) {
  const Operation& operation = *setup.operation;
  const Side partner = other(operation.side());
  Composer composer({.api = setup.api, .seed = seed});
  std::ranges::for_each(objects_for(setup), [&](const auto& each) { composer.declare(each); });
  for (const Step& part :
       part_writes(composer, operation.side(), operation.object == Operand::buffer)) {
    for (const bool partner_writes : {false, true}) {
      std::optional<Step> step;
      while (!(step = composer.draw(operation, composer.names(), 0))) {
      }
      composer.perform(*step, partner);
      if (partner_writes) {
        composer.overwrite(*step, partner);
      }
      composer.perform(part, partner);
      composer.read_all("a", partner);
    }
  }
  return composer.script();
}

}  // namespace

std::vector<Declaration> objects_for(const Setup& setup) {
  const Operation& operation = *setup.operation;
  const bool resolves = operation.limits.has(Limit::source_samples);
  const std::string_view unshared = setup.shape == "2d_ms4" && !resolves ? setup.shape : "2d";
  const bool plain_object = setup.role == "source" || (resolves && setup.shape == "2d_ms4");
  std::vector objects{
      declared(setup, "a", operation.object, plain_object ? unshared : setup.shape)};
  if (setup.role != "alone" && setup.role != "itself") {
    const std::string_view shape = setup.role == "destination" ? unshared : setup.shape;
    objects.push_back(declared(setup, "b", operation.source, resolves ? "2d_ms4" : shape));
    if (setup.role != "both") {
      objects[setup.role == "source" ? 0 : 1].only_in = operation.side();
    }
  }
  for (Declaration& each : objects) {
    if (each.shared() && !each.buffer) {
      each.dma_buf = setup.sharing.dma_buf;
      each.creation = setup.sharing.creation;
    }
  }
  return objects;
}

bool exists(const Setup& setup) {
  const Operation& operation = *setup.operation;
  if ((operation.source == Operand::none) != (setup.role == "alone") ||
      (setup.role == "itself" && operation.source != operation.object)) {
    return false;
  }
  const std::vector<Declaration> objects = objects_for(setup);
  const bool has_shape = std::ranges::any_of(objects, [&](const Declaration& each) {
    return each.shared() && (each.shape() == setup.shape || (each.buffer && setup.shape == "2d"));
  });
  Step step{.operation = &operation};
  if (setup.role == "itself") {
    step[operation.object == Operand::buffer ? Arg::from_offset : Arg::from_level] =
        operation.object == Operand::buffer ? 2048 : 1;
  }
  return has_shape && objection_to(objects[0]).empty() && objection_to(objects.back()).empty() &&
         objection_to(step, {objects.data(), setup.role == "alone" ? nullptr : &objects.back()})
             .empty();
}

Script script_for(const Setup& setup, std::uint32_t seed) {
  if (setup.operation == nullptr) {
    return share(setup, seed);
  }
  return setup.variant == kThenParts ? follow_with_parts(setup, seed) : exercise(setup, seed);
}

std::vector<Setup> setups_for(const Sharing& sharing, bool both_apis) {
  std::vector<Setup> setups;
  for (const Operation& operation : operations()) {
    // By the names alone, so that a new operation renames no case.
    const Api turn = kGlApis.at(seed_from(operation.name, seed_from(sharing.name, 0)) >> 16 & 1U);
    for (const Api api : kGlApis) {
      const bool wanted =
          !operation.twin && (both_apis || api == turn || !operation.exists_in(turn));
      for (const std::string_view role : kRoles) {
        const Setup setup{&operation, api,  find_format(script_formats(), kExercisedFormats[0]),
                          "2d",       role, kOneLevel,
                          sharing};
        const bool shares_buffer = (role != "source" && operation.object != Operand::image) ||
                                   (role != "destination" && operation.source == Operand::buffer);
        if (wanted && !shares_buffer && operation.object != Operand::none &&
            operation.exists_in(api) && exists(setup)) {
          setups.push_back(setup);
        }
      }
    }
  }
  return setups;
}

}  // namespace interop::sequences
