// Cases that are scripts: those of the suite, a user's, and those that the runner asks for.
#pragma once

#include <set>

#include "harness/registry.h"
#include "sequences/generator.h"
#include "sequences/player.h"

namespace interop {

// The script is made only when it is needed.
Case script_case(CaseName name, const std::function<sequences::Script()>& make,
                 sequences::Unadvertised policy = sequences::Unadvertised::left_out);

// Fills the group "replay" from script files, and from those in folders. Throws CannotRun.
void add_replays(Registry& registry, const std::vector<std::string>& paths);

// The sequence "API/THEME/SEED/NUMBER" from every operation, less the steps that `keys` name.
Case explored_case(const std::string& name, const std::set<std::string>& keys);

}  // namespace interop
