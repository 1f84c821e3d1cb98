// Each entry of the table of operations, with the shared object in each role that it can have.
#include "harness/script_cases.h"
#include "sequences/exercises.h"

namespace interop::operation {
namespace {

using namespace sequences;  // NOLINT(google-build-using-namespace): the file is made of them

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
    name.append(setup.variant);
  }
  group.cases.push_back(fixed_case(std::move(name), setup));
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
  formats.reserve(kExercisedFormats.size());
  for (const char* name : kExercisedFormats) {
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
          if (operation.object != Operand::none && !operation.twin && operation.exists_in(api)) {
            add_role(group, formats, {&operation, api, nullptr, shape, role});
          }
        }
      }
    }
  }
}

}  // namespace interop::operation
