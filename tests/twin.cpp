// An imported texture beside an ordinary twin: states alone and in pairs, queries, and the order of
// set-up and teardown.
#include "harness/script_cases.h"
#include "sequences/script_text.h"
#include "sequences/states.h"

namespace interop::twin {
namespace {

using namespace sequences;  // NOLINT(google-build-using-namespace): the file is made of them

constexpr std::array kFormats{"R8G8B8A8_UNORM", "R8G8B8A8_SRGB",       "D16_UNORM",
                              "R32_UINT",       "R16G16B16A16_SFLOAT", "A2B10G10R10_UNORM_PACK32"};

Declaration image_of(std::string_view format) {
  return {"a", {.format = find_format(script_formats(), format), .extent = {37, 21}, .levels = 3}};
}

struct Stated {
  Api api;
  Declaration image;
  Step step;
};

// Twice, with new contents from Vulkan. Then no state may have stayed behind.
Script script_for(const Stated& stated, std::uint32_t seed) {
  Composer composer({.api = stated.api, .seed = seed});
  composer.declare(stated.image);
  for (unsigned round = 0; round < 2; ++round) {
    composer.perform(stated.step, Side::vulkan);
    composer.read_all("a", Side::vulkan);
  }
  composer.read_all("a", Side::gl);
  return composer.script();
}

// Returns whether the states apply to the format.
bool add_states(Group& group, Api api, const char* format, std::size_t first, std::size_t second) {
  const State& state = states()[first];
  const Stated stated = [&] {
    Step step{.operation = find_operation(state.of == StateOf::sampling ? "gl.sample" : "gl.blend"),
              .objects = {"a"}};
    step[Arg::states] = 1U << first | 1U << second;
    return Stated{api, image_of(format), step};
  }();
  if (!objection_to(stated.step, {&stated.image}).empty() ||
      !objection_to_states(stated.step[Arg::states], state.of, stated.image.spec, api).empty()) {
    return false;
  }
  CaseName name(stated.image.spec, api, Parameter{"operation", word_for(*stated.step.operation)},
                state);
  if (second != first) {
    name.append(states()[second]);
  }
  group.cases.push_back(fixed_case(std::move(name), stated));
  return true;
}

// On the first format, and in the APIs by turns.
void add_pair(Group& group, std::size_t first, std::size_t second) {
  for (std::size_t turn = first + second; turn < first + second + kGlApis.size(); ++turn) {
    for (const char* format : kFormats) {
      if (add_states(group, kGlApis.at(turn % kGlApis.size()), format, first, second)) {
        return;
      }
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
  const Declaration image = image_of(kFormats[0]);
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
       .summary =
           "The same commands run on an imported texture and on an ordinary one with the "
           "same contents: each state of sampling and blending, alone and in pairs, queries, "
           "and the errors of giving storage. Textures are attached or bound before they get "
           "storage, and outlive the context that imported them.",
       .rules = {{"EXT_external_objects, chapter 8 and section 6.2 of OpenGL",
                  "Every command treats imported storage as it treats ordinary storage."}}});

  for (const Api api : kGlApis) {
    add_orders(group, api);
    for (const char* format : kFormats) {
      const Declaration image = image_of(format);
      add_script(group, {image.spec, api, Parameter{"operation", "gl_query"}}, image,
                 "to_gl a\ngl.query a\ngl.fetch a");
      for (std::size_t state = 0; state < states().size(); ++state) {
        add_states(group, api, format, state, state);
      }
    }
  }
  for (std::size_t second = 0; second < states().size(); ++second) {
    for (std::size_t first = 0; first < second; ++first) {
      add_pair(group, first, second);
    }
  }
}

}  // namespace interop::twin
