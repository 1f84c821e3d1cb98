// Cases that are scripts: those of the suite, a user's, and those that the runner asks for.
#pragma once

#include <set>

#include "harness/registry.h"
#include "sequences/generator.h"
#include "sequences/play.h"
#include "sequences/races.h"

namespace interop {

// The script is made only when it is needed.
Case script_case(CaseName name, const std::function<sequences::Script()>& make,
                 sequences::Unadvertised policy = sequences::Unadvertised::left_out);

// The fixed script of a setup or a race, with data that depends on the name. It skips unless the
// driver has all its steps.
template <typename Plan>
Case fixed_case(CaseName name, const Plan& plan) {
  const std::uint32_t seed = seed_from(name.text, 0);
  return script_case(
      std::move(name), [=] { return script_for(plan, seed); }, sequences::Unadvertised::skips_case);
}

Case race_case(CaseName name, const sequences::PlainRace& race, Method method,
               std::optional<sequences::DmaBuf> dma_buf = {});

// Fills the group "replay" from script files, and from those in folders. Throws CannotRun.
void add_replays(Registry& registry, const std::vector<std::string>& paths);

// The sequence "API/THEME/SEED/NUMBER" from every operation, less the steps that `keys` name.
Case explored_case(const std::string& name, const std::set<std::string>& keys);

}  // namespace interop
