// Few combinations of some dimensions, among which any two values meet.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

namespace interop {

// An index for each dimension.
using Combination = std::vector<std::size_t>;

// Of the legal combinations, so many that each pair of values which meets in any meets in one of
// them. The same arguments give the same answer in every release, since names come from it.
std::vector<Combination> all_pairs(const std::vector<std::size_t>& sizes,
                                   const std::function<bool(const Combination&)>& legal);

}  // namespace interop
