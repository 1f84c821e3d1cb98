// A test picture in YUV, and the RGB that sampling it may give. docs/formats.md has the tolerance.
#pragma once

#include <string_view>

#include "format/compare.h"
#include "format/pattern.h"
#include "format/yuv_format.h"

namespace interop {

enum class YuvMatrix { bt601, bt709, bt2020 };

struct YuvConversion {
  std::string_view name;
  YuvMatrix matrix;
  bool full_range;
};

inline constexpr YuvConversion kBt709Narrow{"bt709_narrow", YuvMatrix::bt709, false};
inline constexpr std::array<YuvConversion, 6> kYuvConversions{
    {{"bt601_narrow", YuvMatrix::bt601, false},
     {"bt601_full", YuvMatrix::bt601, true},
     kBt709Narrow,
     {"bt709_full", YuvMatrix::bt709, true},
     {"bt2020_narrow", YuvMatrix::bt2020, false},
     {"bt2020_full", YuvMatrix::bt2020, true}}};

// R, G and B, not clamped, of the codes of Y, Cb and Cr.
std::array<double, 3> yuv_to_rgb(const YuvConversion& conversion, unsigned bits,
                                 const std::array<double, 3>& codes);

// Luma and alpha are noise. Subsampled chroma is noise in small cells, inside which neither the
// siting nor the filter that reconstructs it makes a difference.
class YuvFrame {
 public:
  // The extent must be a multiple of the format's chroma block.
  YuvFrame(const YuvFormat& format, Extent extent, Pass pass);

  [[nodiscard]] Extent extent() const { return extent_; }
  // Its elements, as bytes without channels.
  [[nodiscard]] Texels plane(std::size_t index) const;
  // Clamped to [0, 1]. Each of Y, Cb and Cr may be off by `steps` 8-bit steps.
  [[nodiscard]] Reference rgb(const YuvConversion& conversion, unsigned steps = 1) const;

 private:
  // Of a field at a pixel.
  [[nodiscard]] std::uint32_t code(char letter, unsigned x, unsigned y) const;
  // The least and the greatest code of the chroma samples that can contribute to a pixel.
  [[nodiscard]] std::pair<double, double> chroma_range(char letter, unsigned x, unsigned y) const;

  YuvFormat format_;
  Extent extent_;
  unsigned depth_;
  unsigned alpha_bits_;
  Texels noise_;
};

}  // namespace interop
