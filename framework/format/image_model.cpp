#include "format/image_model.h"

#include <algorithm>
#include <span>

namespace interop {

ImageModel::Entry ImageModel::Entry::slice(unsigned z) const {
  const Extent extent{now.texels.extent().width, now.texels.extent().height};
  const auto cut = [&](const Texels& whole) { return whole.cropped({0, 0, z}, extent); };
  Entry slice{{cut(now.texels)}};
  if (!now.roundings.empty()) {
    const std::span roundings =
        std::span(now.roundings).subspan(z * extent.count(), extent.count());
    slice.now.roundings.assign(roundings.begin(), roundings.end());
  }
  if (now.slack) {
    slice.now.slack = cut(*now.slack);
  }
  std::ranges::transform(before, std::back_inserter(slice.before), cut);
  return slice;
}

void ImageModel::apply(Patch patch, bool rounded) {
  const Extent box = patch.texels.extent();
  if (box == spec_.stored_extent(patch.part)) {
    replace(patch.part,
            {std::move(patch.texels), std::vector<std::uint8_t>(rounded ? box.count() : 0, 1)});
    return;
  }
  Reference changed = parts_.at(patch.part).now;
  const Offset at{patch.offset.x, patch.offset.y, patch.offset.z * spec_.samples};
  changed.texels.paste(patch.texels, at);
  changed.roundings.resize(changed.texels.count());
  for (unsigned z = 0; z < box.depth; ++z) {
    for (unsigned y = 0; y < box.height; ++y) {
      const auto row =
          static_cast<std::ptrdiff_t>(changed.texels.index_of({at.x, at.y + y, at.z + z}));
      std::fill_n(changed.roundings.begin() + row, box.width, rounded);
    }
  }
  replace(patch.part, std::move(changed));
}

void ImageModel::replace(Part part, Reference reference) {
  const auto found = parts_.find(part);
  if (found == parts_.end()) {
    parts_.emplace(part, Entry{std::move(reference)});
  } else {
    remember_stale(found->second.before, std::move(found->second.now.texels));
    found->second.now = std::move(reference);
  }
}

}  // namespace interop
