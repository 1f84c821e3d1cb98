// Seeded sequences. A fixed sequence's name must always mean the same script, so a change here may
// affect only recipes of a later edition. A test holds their digest.
#pragma once

#include <set>

#include "sequences/operation.h"

namespace interop::sequences {

// What a sequence's first object is. It is always shared.
inline constexpr std::array<std::string_view, 6> kThemes{"images", "layers",  "samples",
                                                         "depth",  "buffers", "mixed"};

struct Recipe {
  Api api = Api::gl;
  std::string_view theme;
  std::uint32_t seed = 0;
  unsigned edition = kFixedEdition;
};

Script generate(const Recipe& recipe);

// Leaves out the steps that are known to fail. A key is "OPERATION/TRAIT...", in which '*' stands
// for any letters and "share" for a shared object. Each trait is an argument that the step has, or
// the shape or format of one of its objects; "2d" stands for every shape. "handover/METHOD" brings
// back the default method.
Script without(const Script& script, const std::set<std::string>& keys);

// As in a case's name: "gl_upload".
std::string word_for(const Operation& operation);

}  // namespace interop::sequences
