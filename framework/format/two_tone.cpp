#include "format/two_tone.h"

#include <algorithm>
#include <optional>

namespace interop {
namespace {

// Without a period, so that no other stride or tiling gives the same picture.
std::size_t tone_at(std::size_t index) {
  const std::uint64_t mixed = (index + 1) * 0x9E3779B97F4A7C15;
  return ((mixed ^ (mixed >> 29)) * 0xD6E8FEB86659FD93) >> 63;
}

}  // namespace

Patch two_tone(const ImageSpec& spec, Pass pass) {
  const Part part{.aspect = spec.format->planes.front().aspect};
  ImageSpec single = spec;
  single.extent = {};
  const std::array tones{pattern(single, pass, part).texels,
                         pattern(single, {pass.number + 1, pass.seed}, part).texels};
  Texels picture(tones[0].layout(), spec.stored_extent(part));
  for (std::size_t i = 0; i < picture.count(); ++i) {
    std::ranges::copy(tones.at(tone_at(i)).bytes(), picture.data(i));
  }
  return {std::move(picture), part};
}

bool shows_two_tone(const Texels& read, Extent cells) {
  const Extent cell{read.extent().width / cells.width, read.extent().height / cells.height};
  std::array<std::optional<Texels>, 2> tones;
  for (unsigned i = 0; i < cells.count(); ++i) {
    Texels found =
        read.cropped({i % cells.width * cell.width, i / cells.width * cell.height}, cell);
    if (read.layout().channels.front().bits == 24) {
      found = found.for_shader();  // the byte beside 24-bit depth is undefined
    }
    std::optional<Texels>& tone = tones.at(tone_at(i));
    if (tone && *tone != found) {
      return false;
    }
    tone = std::move(found);
  }
  return tones[0] != tones[1];
}

}  // namespace interop
