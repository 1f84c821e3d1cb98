// Fixed sequences: many operations on a few objects, as an application's history leaves them.
#include "harness/script_cases.h"

namespace interop::history {
namespace {

// For each theme and API. It may grow, since a sequence depends only on its own name.
constexpr unsigned kSequences = 50;

}  // namespace

void add_cases(Registry& registry) {
  Group& group = registry.group(
      {.name = "history",
       .summary =
           "Seeded sequences of operations, handovers, imports and deletions on a few images and "
           "buffers. Every read is checked, and the other API reads at the end.",
       .rules = {{"EXT_external_objects, sections 4.2.3 and 4.2.4",
                  "After a handover each side sees all that the other has written, whatever either "
                  "did before."}}});

  for (const Api api : kGlApis) {
    for (const std::string_view theme : sequences::kThemes) {
      for (unsigned number = 0; number < kSequences; ++number) {
        CaseName name(api, Parameter{"theme", theme},
                      Parameter{"number", fmt::format("{:03}", number)});
        const sequences::Recipe recipe{api, theme, seed_from(name.text, 0)};
        group.cases.push_back(script_case(std::move(name), [recipe] { return generate(recipe); }));
      }
    }
  }
}

}  // namespace interop::history
