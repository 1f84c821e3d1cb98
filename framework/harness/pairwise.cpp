#include "harness/pairwise.h"

#include <algorithm>
#include <cstdint>
#include <numeric>

namespace interop {
namespace {

// A prime that divides no count. As a stride it visits each combination once, and mixes them.
constexpr std::uint64_t kStride = 1000003;

std::vector<Combination> legal_ones(const std::vector<std::size_t>& sizes,
                                    const std::function<bool(const Combination&)>& legal) {
  const std::uint64_t count =
      std::accumulate(sizes.begin(), sizes.end(), std::uint64_t{1}, std::multiplies());
  std::vector<Combination> all;
  for (std::uint64_t i = 0; i < count; ++i) {
    std::uint64_t rest = i * kStride % count;
    Combination each;
    for (const std::size_t size : sizes) {
      each.push_back(rest % size);
      rest /= size;
    }
    if (legal(each)) {
      all.push_back(std::move(each));
    }
  }
  return all;
}

}  // namespace

std::vector<Combination> all_pairs(const std::vector<std::size_t>& sizes,
                                   const std::function<bool(const Combination&)>& legal) {
  const std::size_t widest = std::ranges::max(sizes);
  const std::size_t values = sizes.size() * widest;
  std::vector<char> met(values * values);
  const auto for_each_pair = [&](const Combination& each, const auto& visit) {
    for (std::size_t a = 0; a < each.size(); ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        visit(met[(a * widest + each[a]) * values + b * widest + each[b]]);
      }
    }
  };
  const std::vector<Combination> candidates = legal_ones(sizes, legal);
  std::vector<Combination> chosen;
  for (std::size_t wanted = sizes.size() * (sizes.size() - 1) / 2; wanted > 0; --wanted) {
    for (const Combination& each : candidates) {
      std::size_t fresh = 0;
      for_each_pair(each, [&](char& known) { fresh += known == 0 ? 1 : 0; });
      if (fresh >= wanted) {
        for_each_pair(each, [](char& known) { known = 1; });
        chosen.push_back(each);
      }
    }
  }
  return chosen;
}

}  // namespace interop
