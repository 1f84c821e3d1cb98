// Each entry of the table of operations, with the shared object in each role that it can have.
#include "harness/script_cases.h"
#include "sequences/composer.h"

namespace interop::operation {
namespace {

using namespace sequences;  // NOLINT(google-build-using-namespace): the file is made of them

// A 2D image has each of these that the operation takes, and another shape the first.
constexpr std::array kFormats{"R8G8B8A8_UNORM",      "R8G8B8A8_SRGB", "R32_UINT",
                              "R16G16B16A16_SFLOAT", "D16_UNORM",     "D24_UNORM_S8_UINT",
                              "D32_SFLOAT_S8_UINT"};
constexpr std::array<std::string_view, 5> kShapes{"2d", "2d_array", "3d", "cube", "2d_ms4"};

// "alone" is for an operation without a source, and "itself" for a move within one object.
constexpr std::array<std::string_view, 5> kRoles{"alone", "destination", "source", "both",
                                                 "itself"};

// For the first format of a 2D image. These have one level and more texels, as a window's buffer
// has, which is where drivers take their fast paths.
constexpr std::string_view kOneLevel = "/one_level";
constexpr std::string_view kLeftBound = "/left_bound";
constexpr std::string_view kThenParts = "/then_parts";  // also for a format with two aspects

struct Setup {
  const Operation* operation;  // null to do nothing but share
  Api api;
  const Format* format;
  std::string_view shape;
  std::string_view role;
  std::string_view variant{};
};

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

// The operation's object, and its source. The shape is that of the images which are shared.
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

Script script_for(const Setup& setup, std::uint32_t seed) {
  if (setup.operation == nullptr) {
    return share(setup, seed);
  }
  return setup.variant == kThenParts ? follow_with_parts(setup, seed) : exercise(setup, seed);
}

void add(Group& group, const Setup& setup) {
  const Operation* operation = setup.operation;
  const bool only_buffers = operation == nullptr ? setup.shape == "buffer"
                                                 : operation->object == Operand::buffer &&
                                                       operation->source != Operand::image;
  const std::string word = operation != nullptr ? word_for(*operation) : "share";
  const Parameter what{"operation", word};
  const Parameter role{"role", setup.role};
  CaseName name = only_buffers ? CaseName(setup.api, what, Parameter{"shape", "buffer"}, role)
                               : CaseName(*setup.format, Tiling::optimal, setup.api, what,
                                          Parameter{"shape", setup.shape}, role);
  if (!setup.variant.empty()) {
    name.append(setup.variant.substr(1));
  }
  const std::uint32_t seed = seed_from(name.text, 0);
  group.cases.push_back(script_case(
      std::move(name), [=] { return script_for(setup, seed); }, Unadvertised::skips_case));
}

bool has_variant(const Setup& setup, bool first_format, bool only_buffers) {
  const Operation& operation = *setup.operation;
  if (setup.variant == kThenParts) {
    return (first_format || setup.format->name == "D24_UNORM_S8_UINT") &&
           operation.effect != Effect::reads &&
           (setup.role == "alone" || setup.role == "destination");
  }
  return first_format &&
         (setup.variant == kLeftBound ? operation.arguments.has(Arg::left_bound) : !only_buffers);
}

void add_role(Group& group, const std::vector<const Format*>& formats, Setup setup) {
  const Operation& operation = *setup.operation;
  const bool only_buffers =
      operation.object == Operand::buffer && operation.source != Operand::image;
  bool first = true;
  for (const Format* format : formats) {
    setup.format = format;
    if (!exists(setup)) {
      continue;
    }
    add(group, setup);
    if (setup.shape != "2d") {
      return;
    }
    for (const std::string_view variant : {kOneLevel, kLeftBound, kThenParts}) {
      Setup varied = setup;
      varied.variant = variant;
      if (has_variant(varied, first, only_buffers) && exists(varied)) {
        add(group, varied);
      }
    }
    if (only_buffers) {
      return;
    }
    first = false;
  }
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "operation",
       .summary =
           "Each command that reads, writes, copies, invalidates or reinterprets a texture or a "
           "buffer, with the shared object as source, destination and both: with its defaults and "
           "far from them, again after the other API has written, and followed by writes of a "
           "part.",
       .rules = {{"EXT_external_objects, chapter 8 and section 6.2 of OpenGL",
                  "Every command treats imported storage as it treats ordinary storage."}}});

  std::vector<const Format*> formats;
  formats.reserve(kFormats.size());
  for (const char* name : kFormats) {
    formats.push_back(find_format(script_formats(), name));
  }
  for (const Api api : kGlApis) {
    add(group, {nullptr, api, nullptr, "buffer", "alone"});
    for (const std::string_view shape : kShapes) {
      add(group, {nullptr, api, formats[0], shape, "alone"});
    }
    for (const Operation& operation : operations()) {
      for (const std::string_view shape : kShapes) {
        for (const std::string_view role : kRoles) {
          if (operation.object != Operand::none && operation.exists_in(api)) {
            add_role(group, formats, {&operation, api, nullptr, shape, role});
          }
        }
      }
    }
  }
}

}  // namespace interop::operation
