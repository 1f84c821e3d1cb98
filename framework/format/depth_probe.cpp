#include "format/depth_probe.h"

#include <algorithm>
#include <cmath>

namespace interop {
namespace {

void set_bit_where(Texels& texels, std::uint32_t bit, const Texels& passed) {
  const Channel& channel = texels.layout().channels.front();
  for (std::size_t i = 0; i < texels.count(); ++i) {
    if (*passed.data(i) != std::byte{0}) {
      store_code(channel, load_code(channel, texels.data(i)) | bit, texels.data(i));
    }
  }
}

}  // namespace

Texels depth_by_testing(const TexelLayout& layout, Extent extent,
                        const std::function<Texels(const Texels& depths)>& test) {
  const Channel& channel = layout.channels.front();
  const bool floating = channel.numeric == Numeric::sfloat;
  // The bits of a float order as its value does. No depth beyond 1 may be drawn.
  const std::uint32_t one = floating ? std::bit_cast<std::uint32_t>(1.0F) : channel.mask();
  Texels found(layout, extent);
  for (std::uint32_t bit = std::bit_floor(one); bit != 0; bit >>= 1) {
    Texels tried = found;
    for (std::size_t i = 0; i < tried.count(); ++i) {
      store_code(channel, std::min(load_code(channel, tried.data(i)) | bit, one), tried.data(i));
    }
    set_bit_where(found, bit, test(tried));
  }
  for (std::size_t i = 0; i < found.count(); ++i) {
    // Every try passes against 1, and every denormal may be taken for 0.
    const std::uint32_t code = std::min(load_code(channel, found.data(i)), one);
    const bool denormal = floating && std::fpclassify(std::bit_cast<float>(code)) == FP_SUBNORMAL;
    store_code(channel, denormal ? 0 : code, found.data(i));
  }
  return found;
}

Texels stencil_by_testing(Extent extent, const std::function<Texels(unsigned bit)>& test) {
  Texels found(uniform_layout(1, 8, Numeric::uint), extent);
  for (unsigned bit = 1; bit <= 0x80; bit <<= 1) {
    set_bit_where(found, bit, test(bit));
  }
  return found;
}

}  // namespace interop
