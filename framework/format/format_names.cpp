#include "format/format_names.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <stdexcept>

#include "base/text.h"

namespace interop {
namespace {

constexpr std::string_view kComponents = "RGBA";
constexpr std::string_view kDigits = "0123456789";

struct Field {
  char letter;
  unsigned bits;
};

[[noreturn]] void refuse_unmodelled(const Format& format) {
  throw std::invalid_argument(
      fmt::format("{} is a Vulkan format of a kind that the suite cannot encode", format.name));
}

// "R5G6B5" gives three fields, and a word of any other form gives none.
std::vector<Field> parse_fields(std::string_view word) {
  std::vector<Field> fields;
  while (!word.empty()) {
    const std::size_t end = std::min(word.find_first_not_of(kDigits, 1), word.size());
    const auto bits = parse_unsigned(word.substr(1, end - 1));
    if (!bits || *bits > 32) {
      return {};
    }
    fields.push_back({word.front(), *bits});
    word.remove_prefix(end);
  }
  return fields;
}

Numeric parse_numeric(const Format& format, std::string_view word) {
  static const std::map<std::string_view, Numeric> kNumerics{
      {"UNORM", Numeric::unorm},  {"SNORM", Numeric::snorm}, {"SRGB", Numeric::srgb},
      {"UINT", Numeric::uint},    {"SINT", Numeric::sint},   {"SFLOAT", Numeric::sfloat},
      {"UFLOAT", Numeric::ufloat}};
  const auto found = kNumerics.find(word);
  if (found == kNumerics.end()) {
    refuse_unmodelled(format);
  }
  return found->second;
}

// `fields` start at the texel's lowest bit.
TexelLayout color_layout(const Format& format, const std::vector<Field>& fields, Numeric numeric) {
  if (fields.back().letter == 'E') {
    numeric = Numeric::mantissa;
  }
  TexelLayout layout;
  unsigned offset = 0;
  for (const Field& field : fields) {
    const std::size_t component = kComponents.find(field.letter);
    if (component != std::string_view::npos) {
      const bool linear_alpha = field.letter == 'A' && numeric == Numeric::srgb;
      layout.channels.push_back({static_cast<unsigned>(component), offset, field.bits,
                                 linear_alpha ? Numeric::unorm : numeric});
    } else if (field.letter != 'E') {
      refuse_unmodelled(format);
    }
    offset += field.bits;
  }
  layout.bytes = offset / 8;
  return layout;
}

// The width of each of a GL type's `count` components, first component first.
std::vector<unsigned> type_widths(std::string_view type, std::size_t count) {
  static const std::map<std::string_view, unsigned> kPlainTypes{
      {"BYTE", 8}, {"SHORT", 16}, {"HALF_FLOAT", 16}, {"INT", 32}, {"FLOAT", 32}};
  std::vector<unsigned> widths;
  const auto plain = kPlainTypes.find(without_prefix(type, "UNSIGNED_"));
  if (plain != kPlainTypes.end()) {
    widths.assign(count, plain->second);
    return widths;
  }
  for (const std::string_view word : split(type, '_')) {
    if (const auto bits = parse_unsigned(word.substr(0, word.find('F')))) {
      widths.push_back(*bits);
    }
  }
  if (type.ends_with("_REV")) {
    std::ranges::reverse(widths);
  }
  return widths;
}

}  // namespace

void derive_planes(Format& format) {
  const std::vector<std::string_view> words = split(format.name, '_');
  std::vector<Field> fields = parse_fields(words.front());
  const bool packed = words.size() == 3 && words[2].starts_with("PACK");
  if (fields.empty() || (words.size() != 2 && !packed)) {
    refuse_unmodelled(format);
  }
  if (packed) {  // such a name starts at the highest bit
    std::ranges::reverse(fields);
  }
  format.planes = {{Aspect::color, color_layout(format, fields, parse_numeric(format, words[1]))}};
}

TexelLayout derive_transfer_layout(const Format& format, std::string_view gl_format,
                                   std::string_view gl_type) {
  const TexelLayout& stored = format.layout();
  const auto contradiction = [&] {
    return std::invalid_argument(fmt::format("GL_{} with GL_{} has other channels or sizes than {}",
                                             gl_format, gl_type, format.name));
  };
  std::string_view letters = split(gl_format, '_').front();
  letters = letters == "RED" ? "R" : letters;
  const std::vector<unsigned> widths = type_widths(gl_type, letters.size());
  const unsigned total = std::accumulate(widths.begin(), widths.end(), 0U);
  if (letters.size() != stored.channels.size() || widths.size() < letters.size() ||
      total != stored.bytes * 8) {
    throw contradiction();
  }
  const bool from_top =
      gl_type.find_first_of(kDigits) != std::string_view::npos && !gl_type.ends_with("_REV");
  TexelLayout layout{.bytes = stored.bytes};
  unsigned used = 0;
  for (std::size_t i = 0; i < letters.size(); ++i) {
    const Channel* channel = stored.find(static_cast<unsigned>(kComponents.find(letters[i])));
    if (channel == nullptr || channel->bits != widths[i]) {
      throw contradiction();
    }
    layout.channels.push_back(*channel);
    layout.channels.back().offset = from_top ? total - used - widths[i] : used;
    used += widths[i];
  }
  std::ranges::sort(layout.channels, {}, &Channel::offset);
  return layout;
}

void check_internal_format_sizes(const Format& format) {
  // Reads names of the form RGBA16UI, SRGB8_ALPHA8 or R11F_G11F_B10F.
  std::map<unsigned, unsigned> bits_of_component;
  for (std::string_view word : split(format.gl.name, '_')) {
    word = without_prefix(word, "S");
    const std::size_t digits = word.find_first_of(kDigits);
    if (digits == std::string_view::npos || word.starts_with('E')) {
      continue;
    }
    const std::string_view letters = word.starts_with("ALPHA") ? "A" : word.substr(0, digits);
    const std::string_view size =
        word.substr(digits, word.find_first_not_of(kDigits, digits) - digits);
    for (std::size_t i = 0; i < letters.size(); ++i) {
      const bool digit_each = size.size() > 2 && size.size() == letters.size();  // RGB565
      bits_of_component[static_cast<unsigned>(kComponents.find(letters[i]))] =
          parse_unsigned(digit_each ? size.substr(i, 1) : size).value_or(0);
    }
  }
  std::map<unsigned, unsigned> stored;
  for (const Channel& channel : format.layout().channels) {
    stored[channel.component] = channel.bits;
  }
  if (stored != bits_of_component) {
    throw std::invalid_argument(
        fmt::format("GL_{} has other channels or sizes than {}", format.gl.name, format.name));
  }
}

}  // namespace interop
