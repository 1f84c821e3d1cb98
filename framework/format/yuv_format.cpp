#include "format/yuv_format.h"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "base/text.h"

namespace interop {
namespace {

void insist_on_layout(bool holds, std::string_view cause) {
  if (!holds) {
    throw std::invalid_argument(fmt::format("column 'yuv_layout': {}", cause));
  }
}

std::size_t count_fields(const YuvFormat::Plane& plane, char letter) {
  return std::ranges::count(plane.fields, letter, &YuvFormat::Field::letter);
}

YuvFormat::Plane parse_yuv_plane(std::string_view text, Extent chroma_block) {
  YuvFormat::Plane plane;
  unsigned offset = 0;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_not_of("0123456789", 1), text.size());
    const unsigned bits = parse_unsigned(text.substr(1, end - 1)).value_or(0);
    insist_on_layout(
        std::string_view("YUVAX").find(text.front()) != std::string_view::npos && bits >= 1 &&
            bits <= 16,
        fmt::format("'{}' is not Y, U, V, A or X with 1 to 16 bits", text.substr(0, end)));
    plane.fields.push_back({text.front(), offset, bits});
    offset += bits;
    text.remove_prefix(end);
  }
  insist_on_layout(offset != 0 && offset % 8 == 0 && offset <= 64,
                   "a plane's fields must fill 1 to 8 whole bytes");
  plane.bytes = offset / 8;
  if (count_fields(plane, 'U') + count_fields(plane, 'V') != 0) {
    plane.block = chroma_block;
  }
  for (const char letter : {'Y', 'A'}) {
    const std::size_t count = count_fields(plane, letter);
    insist_on_layout(count == 0 || (count == plane.block.width && plane.block.height == 1),
                     fmt::format("a plane's {} fields do not fit the subsampling", letter));
  }
  return plane;
}

}  // namespace

unsigned YuvFormat::bits(char letter) const {
  for (const Plane& plane : planes) {
    const auto found = std::ranges::find(plane.fields, letter, &Field::letter);
    if (found != plane.fields.end()) {
      return found->bits;
    }
  }
  return 0;
}

YuvFormat parse_yuv_format(std::string name, std::uint32_t fourcc, std::string_view layout) {
  const std::string upper = to_upper(layout);
  const std::vector<std::string_view> halves = split(upper, ':');
  insist_on_layout(
      halves.size() == 2 && (halves[0] == "420" || halves[0] == "422" || halves[0] == "444"),
      "it must start with '420:', '422:' or '444:'");
  YuvFormat format{
      std::move(name), fourcc, {halves[0] == "444" ? 1U : 2U, halves[0] == "420" ? 2U : 1U}};
  for (const std::string_view plane : split(halves[1], '/')) {
    format.planes.push_back(parse_yuv_plane(trim(plane), format.chroma_block));
  }
  insist_on_layout(format.planes.size() <= 3, "there are more than three planes");
  const unsigned depth = format.bits('Y');
  insist_on_layout(depth >= 8 && format.bits('U') == depth && format.bits('V') == depth,
                   "it needs Y, U and V, of one width of at least 8 bits");
  for (const YuvFormat::Plane& plane : format.planes) {
    for (const YuvFormat::Field& field : plane.fields) {
      insist_on_layout(field.letter == 'X' || field.bits == format.bits(field.letter),
                       fmt::format("its {} fields differ in width", field.letter));
    }
  }
  return format;
}

}  // namespace interop
