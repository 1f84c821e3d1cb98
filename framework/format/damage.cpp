#include "format/damage.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace interop {
namespace {

using Diagnosis = std::optional<Damage>;

// Six texels of noise do not match by chance, even at eight bits each.
constexpr unsigned kRun = 6;
constexpr unsigned kRowsSearched = 4;
constexpr unsigned kColumnsSearched = 256;
constexpr double kSmallSteps = 3;
constexpr std::size_t kWritesRemembered = 3;

class Examiner {
 public:
  Examiner(const Texels& actual, const Reference& reference)
      : actual_(actual), reference_(reference), wrong_(wrong_texels(actual, reference)) {}

  [[nodiscard]] bool intact() const { return wrong_.empty(); }

  [[nodiscard]] Diagnosis untouched(const StaleContents& stale) const {
    std::vector<Reference> earlier;
    for (const Texels& texels : stale) {
      if (texels.extent() == actual_.extent()) {
        earlier.push_back({texels});
      }
    }
    return when(all_wrong([&](std::size_t i) {
                  return std::ranges::any_of(earlier, [&](const Reference& before) {
                    return texel_matches(actual_, i, before, i);
                  });
                }),
                "untouched", "the wrong texels still hold the stale pattern");
  }

  [[nodiscard]] Diagnosis zero() const {
    return when(all_wrong([&](std::size_t i) {
                  const Value value = actual_.value(i);
                  // A reader supplies an alpha of 1 where the format has none.
                  const bool plain_alpha =
                      value[3] == 1 && (expected_layout().find(3) == nullptr || reference_.slack);
                  return value[0] == 0 && value[1] == 0 && value[2] == 0 &&
                         (value[3] == 0 || plain_alpha);
                }),
                "all zero", "the wrong texels hold nothing");
  }

  [[nodiscard]] Diagnosis flipped() const {
    const Extent extent = actual_.extent();
    const auto mirrored = [&](bool rows) {
      return all([&](std::size_t i) {
        Offset at = actual_.offset_of(i);
        (rows ? at.y : at.x) = rows ? extent.height - 1 - at.y : extent.width - 1 - at.x;
        return texel_matches(actual_, i, reference_, actual_.index_of(at));
      });
    };
    return mirrored(true) ? Damage{"flipped", "the rows are in reverse order"}
                          : when(mirrored(false), "flipped", "the columns are in reverse order");
  }

  [[nodiscard]] Diagnosis swapped() const {
    const auto count = static_cast<std::ptrdiff_t>(expected_layout().channels.size());
    std::array<unsigned, 4> order{0, 1, 2, 3};
    Texels one(actual_.layout(), {});
    while (std::next_permutation(order.begin(), order.begin() + count)) {
      // Texels that a partial write left alone are right, and say nothing.
      if (all_wrong([&](std::size_t i) {
            const Value read = actual_.value(i);
            Value restored{};
            for (unsigned c = 0; c < 4; ++c) {
              restored[order[c]] = read[c];
            }
            one.set(0, restored);
            return texel_matches(one, 0, reference_, i);
          })) {
        std::string found;
        std::for_each_n(order.begin(), count,
                        [&](unsigned c) { found += std::string_view("RGBA").at(c); });
        return Damage{
            "channels swapped",
            fmt::format("{} reads as {}", std::string_view("RGBA").substr(0, count), found)};
      }
    }
    return {};
  }

  [[nodiscard]] Diagnosis rounding() const {
    return when(all_wrong([&](std::size_t i) {
                  const Value read = actual_.value(i);
                  const Value wanted = reference_.texels.value(i);
                  return std::ranges::all_of(std::array{0U, 1U, 2U, 3U}, [&](unsigned c) {
                    // Nothing rounds what a reader supplies for a missing channel.
                    const Channel* channel = expected_layout().find(c);
                    return std::abs(read[c] - wanted[c]) <=
                           (channel != nullptr ? kSmallSteps * step_size(*channel, wanted[c]) : 0);
                  });
                }),
                "off by a small rounding", "no channel is more than three steps away");
  }

  [[nodiscard]] Diagnosis shifted() const {
    const unsigned first_row = actual_.offset_of(wrong_.front()).y;
    const unsigned slice = actual_.offset_of(wrong_.front()).z;
    // A wrong offset or pitch spoils the later rows too.
    if (2 * wrong_.size() <
        std::size_t{actual_.extent().height - first_row} * actual_.extent().width) {
      return {};
    }
    for (const Offset found : run_starts(first_row, slice)) {
      if (!std::ranges::binary_search(wrong_, actual_.index_of(found))) {
        continue;
      }
      for (const Offset origin : run_starts(std::max(first_row, 1U) - 1, slice)) {
        if (run_matches(found, origin)) {
          return Damage{
              fmt::format("rows shifted, as by a wrong {}", first_row == 0 ? "offset" : "pitch"),
              fmt::format("what belongs at x={} y={} is at x={} y={}", origin.x, origin.y, found.x,
                          found.y)};
        }
      }
    }
    return {};
  }

 private:
  static Diagnosis when(bool holds, const char* shape, const char* detail) {
    return holds ? Diagnosis({shape, detail}) : std::nullopt;
  }

  [[nodiscard]] const TexelLayout& expected_layout() const { return reference_.texels.layout(); }

  template <typename Predicate>
  [[nodiscard]] bool all_wrong(Predicate holds) const {
    return std::ranges::all_of(wrong_, holds);
  }

  template <typename Predicate>
  [[nodiscard]] bool all(Predicate holds) const {
    std::size_t i = 0;
    while (i < actual_.count() && holds(i)) {
      ++i;
    }
    return i == actual_.count();
  }

  [[nodiscard]] std::vector<Offset> run_starts(unsigned first_row, unsigned slice) const {
    std::vector<Offset> starts;
    for (unsigned y = first_row; y < std::min(first_row + kRowsSearched, actual_.extent().height);
         ++y) {
      for (unsigned x = 0; x + kRun <= std::min(actual_.extent().width, kColumnsSearched); ++x) {
        starts.push_back({x, y, slice});
      }
    }
    return starts;
  }

  [[nodiscard]] bool run_matches(Offset found, Offset origin) const {
    unsigned length = 0;
    while (length < kRun && texel_matches(actual_, actual_.index_of(found) + length, reference_,
                                          actual_.index_of(origin) + length)) {
      ++length;
    }
    return length == kRun;
  }

  const Texels& actual_;
  const Reference& reference_;
  std::vector<std::size_t> wrong_;
};

}  // namespace

void remember_stale(StaleContents& stale, Texels overwritten) {
  if (stale.size() == kWritesRemembered) {
    stale.erase(stale.begin());
  }
  stale.push_back(std::move(overwritten));
}

std::optional<Damage> recognise_damage(const Texels& actual, const Reference& reference,
                                       const StaleContents& stale) {
  const Examiner examiner(actual, reference);
  if (examiner.intact()) {
    return {};
  }
  Diagnosis found = examiner.untouched(stale);
  for (const auto test : {&Examiner::zero, &Examiner::flipped, &Examiner::swapped,
                          &Examiner::rounding, &Examiner::shifted}) {
    found = found ? found : (examiner.*test)();
  }
  return found;
}

}  // namespace interop
