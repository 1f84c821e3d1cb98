#include "format/texels.h"

#include <sys/mman.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <utility>

namespace interop {
namespace {

bool contains(Extent whole, Offset at, Extent box) {
  return at.x + box.width <= whole.width && at.y + box.height <= whole.height &&
         at.z + box.depth <= whole.depth;
}

void copy_box(const Texels& source, Offset from, Texels& target, Offset to, Extent box) {
  if (source.layout() != target.layout() || !contains(source.extent(), from, box) ||
      !contains(target.extent(), to, box)) {
    throw std::logic_error("a box of texels does not fit");
  }
  for (unsigned z = 0; z < box.depth; ++z) {
    for (unsigned y = 0; y < box.height; ++y) {
      std::memcpy(target.data(target.index_of({to.x, to.y + y, to.z + z})),
                  source.data(source.index_of({from.x, from.y + y, from.z + z})),
                  std::size_t{box.width} * source.layout().bytes);
    }
  }
}

// Faulting a large image in by small pages takes as long as filling it.
std::vector<std::byte> zeroed_bytes(std::size_t size) {
  constexpr std::size_t kHugePage = 2 << 20;
  std::vector<std::byte> bytes;
  bytes.reserve(size);
  if (size >= 2 * kHugePage) {
    const std::size_t lead = -reinterpret_cast<std::uintptr_t>(bytes.data()) % kHugePage;
    madvise(bytes.data() + lead, (size - lead) / kHugePage * kHugePage, MADV_HUGEPAGE);
  }
  bytes.resize(size);
  return bytes;
}

}  // namespace

Texels::Texels(TexelLayout layout, Extent extent)
    : layout_(std::move(layout)),
      extent_(extent),
      bytes_(zeroed_bytes(extent.count() * layout_.bytes)) {}

Texels::Texels(TexelLayout layout, Extent extent, const Value& fill)
    : Texels(std::move(layout), extent) {
  set(0, fill);
  for (std::size_t i = 1; i < count(); ++i) {
    std::memcpy(data(i), data(), layout_.bytes);
  }
}

Offset Texels::offset_of(std::size_t index) const {
  const std::size_t row = index / extent_.width;
  return {static_cast<unsigned>(index % extent_.width), static_cast<unsigned>(row % extent_.height),
          static_cast<unsigned>(row / extent_.height)};
}

std::span<Value> Texels::values(std::size_t first, std::span<Value> room) const {
  const std::span used = room.first(std::min(room.size(), count() - first));
  decode_run(layout_, data(first), used);
  return used;
}

Texels Texels::converted(const TexelLayout& layout) const {
  if (layout == layout_) {
    return *this;
  }
  Texels result(layout, extent_);
  ValueRun run;
  for (std::size_t i = 0; i < count(); i += run.size()) {
    encode_run(layout, values(i, run), result.data(i));
  }
  return result;
}

Texels Texels::reinterpreted(const TexelLayout& layout) const {
  if (layout.bytes != layout_.bytes) {
    throw std::logic_error("texels were reinterpreted in another size");
  }
  Texels result = *this;
  result.layout_ = layout;
  return result;
}

Texels Texels::cropped(Offset from, Extent extent) const {
  Texels result(layout_, extent);
  copy_box(*this, from, result, {}, extent);
  return result;
}

void Texels::paste(const Texels& source, Offset to) {
  copy_box(source, {}, *this, to, source.extent());
}

}  // namespace interop
