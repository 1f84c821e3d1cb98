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

// Names such as BC1_RGB_UNORM_BLOCK and ASTC_5X4_SRGB_BLOCK.
void derive_compression(Format& format, const std::vector<std::string_view>& words) {
  using Scheme = Compression::Scheme;
  static const std::map<std::string_view, std::pair<Scheme, unsigned>> kSchemes{
      {"BC1_RGB", {Scheme::bc1_rgb, 8}},
      {"BC1_RGBA", {Scheme::bc1_rgba, 8}},
      {"BC2", {Scheme::bc2, 16}},
      {"BC3", {Scheme::bc3, 16}},
      {"BC4", {Scheme::bc4, 8}},
      {"BC5", {Scheme::bc5, 16}},
      {"BC6H", {Scheme::bc6h, 16}},
      {"BC7", {Scheme::bc7, 16}},
      {"ETC2_R8G8B8", {Scheme::etc2_rgb, 8}},
      {"ETC2_R8G8B8A1", {Scheme::etc2_rgb_a1, 8}},
      {"ETC2_R8G8B8A8", {Scheme::etc2_rgba, 16}},
      {"EAC_R11", {Scheme::eac_r, 8}},
      {"EAC_R11G11", {Scheme::eac_rg, 16}},
      {"ASTC", {Scheme::astc, 16}}};
  const bool astc = words.front() == "ASTC";
  const auto found = kSchemes.find(
      astc || words.size() == 3 ? std::string(words[0]) : fmt::format("{}_{}", words[0], words[1]));
  Compression compression{.numeric = parse_numeric(format, words[words.size() - 2])};
  if (found == kSchemes.end() || (astc && compression.numeric == Numeric::sfloat)) {
    refuse_unmodelled(format);
  }
  std::tie(compression.scheme, format.bytes) = found->second;
  if (astc) {
    compression.width = parse_unsigned(split(words[1], 'X').front()).value();
    compression.height = parse_unsigned(split(words[1], 'X').back()).value();
  }
  format.compression = compression;
  format.planes = {{Aspect::color, uniform_layout(format.bytes / 4, 32, Numeric::uint)}};
}

// Names such as X8_D24_UNORM_PACK32 and D32_SFLOAT_S8_UINT.
void derive_depth_stencil(Format& format, const std::vector<std::string_view>& words) {
  for (std::size_t i = 0; i + 1 < words.size(); ++i) {
    for (const Field& field : parse_fields(words[i])) {
      format.bytes += field.bits / 8;
      if (field.letter != 'X') {
        format.planes.push_back({field.letter == 'D' ? Aspect::depth : Aspect::stencil,
                                 {std::bit_ceil(field.bits) / 8,
                                  {{0, 0, field.bits, parse_numeric(format, words[i + 1])}}}});
      }
    }
  }
}

// Names such as G8_B8R8_2PLANE_420_UNORM. Chroma has its two channels in the order of memory.
void derive_luma_chroma(Format& format, const std::vector<std::string_view>& words) {
  const std::vector<Field> luma = parse_fields(words[0]);
  if (words[3] != "420" || luma.empty()) {
    refuse_unmodelled(format);
  }
  const unsigned bits = luma.front().bits;
  const unsigned word = std::bit_ceil(bits);  // the unused bits are the low ones
  format.bytes = 3 * word / 8;
  format.planes = {
      {Aspect::luma, {word / 8, {{0, word - bits, bits}}}},
      {Aspect::chroma, {word / 4, {{0, word - bits, bits}, {1, 2 * word - bits, bits}}}}};
}

// GL names each depth and stencil format in just one way.
TexelLayout depth_stencil_transfer_layout(const Format& format, std::string_view gl_format,
                                          std::string_view gl_type) {
  static const std::map<std::string_view, std::string_view> kNames{
      {"D16_UNORM", "GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT"},
      {"X8_D24_UNORM_PACK32", "GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT"},
      {"D32_SFLOAT", "GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT, GL_FLOAT"},
      {"S8_UINT", "GL_STENCIL_INDEX8, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE"},
      {"D24_UNORM_S8_UINT", "GL_DEPTH24_STENCIL8, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8"},
      {"D32_SFLOAT_S8_UINT",
       "GL_DEPTH32F_STENCIL8, GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV"}};
  const auto found = kNames.find(format.name);
  if (found == kNames.end()) {
    refuse_unmodelled(format);
  }
  if (found->second != fmt::format("GL_{}, GL_{}, GL_{}", format.gl.name, gl_format, gl_type)) {
    throw std::invalid_argument(fmt::format("the sizes of {} need {}", format.name, found->second));
  }
  const TexelLayout& first = format.planes.front().layout;
  return uniform_layout(1, first.bytes * 8, first.channels.front().numeric);
}

}  // namespace

void derive_planes(Format& format) {
  const std::vector<std::string_view> words = split(format.name, '_');
  if (words.back() == "BLOCK") {
    derive_compression(format, words);
    return;
  }
  if (words.size() > 4 && words[2] == "2PLANE") {
    derive_luma_chroma(format, words);
    return;
  }
  std::vector<Field> fields = parse_fields(words.front());
  if (fields.size() == 1 &&
      std::string_view("DSX").find(fields.front().letter) != std::string_view::npos) {
    derive_depth_stencil(format, words);
    return;
  }
  const bool packed = words.size() == 3 && words[2].starts_with("PACK");
  if (fields.empty() || (words.size() != 2 && !packed)) {
    refuse_unmodelled(format);
  }
  if (packed) {  // such a name starts at the highest bit
    std::ranges::reverse(fields);
  }
  format.planes = {{Aspect::color, color_layout(format, fields, parse_numeric(format, words[1]))}};
  format.bytes = format.layout().bytes;
}

TexelLayout derive_transfer_layout(const Format& format, std::string_view gl_format,
                                   std::string_view gl_type) {
  if (!format.has(Aspect::color)) {
    return depth_stencil_transfer_layout(format, gl_format, gl_type);
  }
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
  if (format.gl.name.starts_with("COMPRESSED_") != format.compression.has_value()) {
    throw std::invalid_argument(
        fmt::format("only one of GL_{} and {} is compressed", format.gl.name, format.name));
  }
  if (format.compression && format.compression->scheme == Compression::Scheme::astc &&
      format.gl.name.find(fmt::format("ASTC_{}X{}_", format.compression->width,
                                      format.compression->height)) == std::string::npos) {
    throw std::invalid_argument(
        fmt::format("GL_{} has other blocks than {}", format.gl.name, format.name));
  }
  if (!format.plain()) {
    return;
  }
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
