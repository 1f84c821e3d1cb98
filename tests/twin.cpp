// An imported object beside an ordinary twin: states and commands alone and in pairs, and the order
// of set-up and teardown.
#include "harness/script_cases.h"
#include "sequences/script_text.h"
#include "twins/trial.h"

namespace interop::twin {
namespace {

using namespace sequences;  // NOLINT(google-build-using-namespace): the file is made of them

Declaration image_of(std::string_view format, Shape shape = Shape::d2, Extent extent = {37, 21}) {
  return {"a",
          {.format = find_format(script_formats(), format),
           .shape = shape,
           .extent = extent,
           .levels = 3}};
}

// Each state meets all of these that it suits, and each pair the first.
std::vector<Declaration> subjects() {
  constexpr const char* kPlain = "R8G8B8A8_UNORM";
  Declaration multisample = image_of(kPlain);
  multisample.spec.levels = 1;
  multisample.spec.samples = 4;
  return {image_of(kPlain),
          image_of("R8G8B8A8_SRGB"),
          image_of("D16_UNORM"),
          image_of("D24_UNORM_S8_UINT"),
          image_of("D32_SFLOAT_S8_UINT"),
          image_of("R32_UINT"),
          image_of("R16G16B16A16_SFLOAT"),
          image_of("A2B10G10R10_UNORM_PACK32"),
          image_of(kPlain, Shape::d2_array, {37, 21, 3}),
          image_of(kPlain, Shape::d3, {37, 21, 5}),
          image_of(kPlain, Shape::cube, {21, 21, 6}),
          multisample,
          declare_buffer("a", twins::kBufferBytes)};
}

struct Stated {
  Api api;
  Declaration object;
  Step step;
};

// With its defaults, and after new contents from Vulkan, on a part of another level and layer. Then
// no state may have stayed behind.
Script script_for(const Stated& stated, std::uint32_t seed) {
  Composer composer({.api = stated.api, .seed = seed});
  composer.declare(stated.object);
  Step inside = stated.step;
  for (const Arg arg : {Arg::level, Arg::layer, Arg::x, Arg::y, Arg::data}) {
    inside[arg] = inside.operation->arguments.has(arg) ? 1 : 0;
  }
  inside[Arg::layer] *= std::min(2U, stated.object.spec.level_extent(1).depth - 1);
  for (const Step& step : {stated.step, inside}) {
    composer.perform(step, Side::vulkan);
    composer.read_all("a", Side::vulkan);
  }
  composer.read_all("a", Side::gl);
  return composer.script();
}

// Returns whether the states suit the object.
bool add_states(Group& group, const Operation& operation, unsigned bits, Api api,
                const Declaration& object) {
  Stated stated{api, object, {.operation = &operation, .objects = {"a"}}};
  stated.step[Arg::states] = bits;
  if (!operation.exists_in(api) || !objection_to(stated.step, {&object}).empty() ||
      !objection_to_states(stated.step, object.spec, api).empty()) {
    return false;
  }
  const std::string word = word_for(operation);
  const Parameter what{"operation", word};
  const Parameter shape{"shape", object.shape()};
  CaseName name =
      object.buffer ? CaseName(api, what, shape) : CaseName(object.spec, api, what, shape);
  for (const twins::State* state : twins::states_in(*operation.family, bits)) {
    name.append(*state);
  }
  if (bits == 0) {
    name.append("plain");
  }
  group.cases.push_back(fixed_case(std::move(name), stated));
  return true;
}

// The APIs take turns, by the states' names, so that a new state renames no case.
void add_pair(Group& group, const Operation& operation, std::size_t first, std::size_t second,
              const std::vector<Declaration>& objects) {
  const auto states = operation.family->states;
  const std::size_t start = states[first].name.size() + states[second].name.size();
  for (std::size_t turn = start; turn < start + kGlApis.size(); ++turn) {
    for (const Declaration& object : objects) {
      if (add_states(group, operation, 1U << first | 1U << second,
                     kGlApis.at(turn % kGlApis.size()), object)) {
        return;
      }
    }
  }
}

void add_family(Group& group, const Operation& operation) {
  const std::vector<Declaration> objects = subjects();
  const std::size_t count = operation.family->states.size();
  for (const Api api : kGlApis) {
    for (const Declaration& object : objects) {
      add_states(group, operation, 0, api, object);
      for (std::size_t state = 0; state < count; ++state) {
        add_states(group, operation, 1U << state, api, object);
      }
    }
  }
  for (std::size_t second = 0; second < count; ++second) {
    for (std::size_t first = 0; first < second; ++first) {
      add_pair(group, operation, first, second, objects);
    }
  }
}

void add_script(Group& group, CaseName name, const Declaration& declared, std::string_view steps) {
  const std::string text = to_string(Script{name.api.value(), seed_from(name.text, 0)}) +
                           to_string(Step{.kind = Step::Kind::declare, .declared = declared}) +
                           '\n' + std::string(steps);
  group.cases.push_back(script_case(
      std::move(name), [text] { return parse_script(text, __FILE__); }, Unadvertised::skips_case));
}

void add_orders(Group& group, Api api) {
  const Declaration image = image_of("R8G8B8A8_UNORM");
  const auto add = [&](std::string_view order, const Declaration& declared,
                       std::string_view steps) {
    CaseName name = declared.buffer ? CaseName(api, "buffer") : CaseName(declared.spec, api);
    name.append(Parameter{"order", order});
    add_script(group, std::move(name), declared, steps);
  };
  add("attached_first", image,
      "vk.reimport_attached a\nto_gl a\ngl.read_pixels a alone left_bound\n"
      "gl.draw a x=5 data=1 left_bound\nto_vulkan a\nvk.read a");
  add("bound_first", image, "vk.reimport_bound a\nto_gl a\ngl.fetch a left_bound");
  add("own_storage_first", image,
      "vk.reimport_image_over_own a\nto_gl a\ngl.query a extents\ngl.fetch a\ngl.draw a "
      "data=1\nto_vulkan a\nvk.read a");
  add("own_storage_first", declare_buffer("a", 4096),
      "vk.reimport_buffer_over_own a\nto_gl a\ngl.read_copy a\ngl.write_copy a data=1\nto_vulkan "
      "a\nvk.read_copy a");
  add("in_array_first", declare_buffer("a", 4096),
      "vk.reimport_in_array a\nto_gl a\ngl.read_vertex a left_bound");
  add("importer_destroyed", image,
      "vk.reimport_image_elsewhere a\nto_gl a\ngl.fetch a\ngl.draw a data=1\nto_vulkan a\nvk.read "
      "a");
  add("importer_destroyed", declare_buffer("a", 4096),
      "vk.reimport_buffer_elsewhere a\nto_gl a\ngl.read_copy a\ngl.write_copy a data=1\n"
      "to_vulkan a\nvk.read_copy a");
}

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "twin",
       .summary = "The same commands run on an imported texture or buffer and on an ordinary one "
                  "with the same contents. The states of sampling, drawing, pixel transfers and "
                  "vertices come alone and in pairs. Results, queries and errors must agree, and "
                  "Vulkan must find what the twin holds. Objects are attached or bound before they "
                  "get storage, and outlive the context that imported them.",
       .rules = {{"EXT_external_objects, chapter 8 and section 6.2 of OpenGL",
                  "Every command treats imported storage as it treats ordinary storage."}}});

  for (const Api api : kGlApis) {
    add_orders(group, api);
  }
  for (const Operation& operation : operations()) {
    if (operation.family != nullptr) {
      add_family(group, operation);
    }
  }
}

}  // namespace interop::twin
