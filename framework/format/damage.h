#pragma once

#include <optional>
#include <string>
#include <vector>

#include "format/compare.h"

namespace interop {

// What an object held before each of its last few writes, since several in a row may be lost.
using StaleContents = std::vector<Texels>;
void remember_stale(StaleContents& stale, Texels overwritten);

struct Damage {
  std::string shape;
  std::string detail;

  bool operator==(const Damage&) const = default;
};

// Names the shape of the difference between `actual` and the reference, if it is a known one.
std::optional<Damage> recognise_damage(const Texels& actual, const Reference& reference,
                                       const StaleContents& stale = {});

}  // namespace interop
