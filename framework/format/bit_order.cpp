#include "format/bit_order.h"

#include <string_view>

namespace interop {
namespace {

TexelLayout reordered(TexelLayout layout, std::string_view order) {
  unsigned offset = layout.bytes * 8;
  for (const char letter : order) {
    for (Channel& channel : layout.channels) {
      if (std::string_view("RGBA").at(channel.component) == letter) {
        offset -= channel.bits;
        channel.offset = offset;
      }
    }
  }
  return layout;
}

}  // namespace

std::optional<std::string> other_bit_order(const Texels& texels) {
  const Texels own(texels.layout(), texels.extent(), kTelltaleColor);
  if (texels != own) {
    for (const char* order : {"RGBA", "BGRA", "ARGB", "ABGR"}) {
      if (own.converted(reordered(texels.layout(), order)).bytes() == texels.bytes()) {
        return order;
      }
    }
  }
  return std::nullopt;
}

}  // namespace interop
