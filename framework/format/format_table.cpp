#include "format/format_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/errors.h"
#include "base/text.h"
#include "format/cl_names.h"
#include "format/csv.h"
#include "format/enum_names.h"
#include "format/format_names.h"

namespace interop {
namespace {

// A column that is added to the table later must be optional, so that stored tables still open.
constexpr std::array<std::string_view, 13> kRequiredColumns{
    "vk_format",   "bytes",       "gl_internal_format", "gl_format", "gl_type",
    "bit_order",   "gl",          "gl_render",          "gl_image",  "gles",
    "gles_render", "gles_filter", "gles_image"};

constexpr std::array<std::string_view, 5> kOptionalColumns{"drm_fourcc", "cl_order", "cl_type",
                                                           "drm_padded", "yuv_layout"};

struct Enumerant {
  std::string name;  // without its prefix
  std::uint32_t value;
};

// One row's cells by column name. Throws std::invalid_argument with the cause.
class RowReader {
 public:
  RowReader(const CsvRow& header, const CsvRow& row) : header_(header.cells), cells_(row.cells) {
    for (std::size_t i = header_.size(); i < cells_.size(); ++i) {
      if (!cells_[i].empty()) {
        throw std::invalid_argument(fmt::format("'{}' stands beyond the last column", cells_[i]));
      }
    }
  }

  [[nodiscard]] std::string_view optional(std::string_view column) const {
    const std::size_t index = std::ranges::find(header_, column) - header_.begin();
    return index < std::min(header_.size(), cells_.size()) ? cells_[index] : std::string_view();
  }

  [[nodiscard]] std::string_view text(std::string_view column) const {
    const std::string_view cell = optional(column);
    if (cell.empty()) {
      throw std::invalid_argument(fmt::format("column '{}' is empty", column));
    }
    return cell;
  }

  [[nodiscard]] Enumerant enumerant(std::string_view column, const std::string& prefix) const {
    const std::string name(without_prefix(to_upper(text(column)), prefix));
    const auto value = enum_value(prefix + name);
    if (!value) {
      throw std::invalid_argument(fmt::format("unknown {} '{}'", column, text(column)));
    }
    return {name, *value};
  }

  [[nodiscard]] Requirement requirement(std::string_view column) const {
    const std::string_view cell = text(column);
    try {
      return parse_requirement(cell);
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(fmt::format("column '{}': {}", column, error.what()));
    }
  }

 private:
  const std::vector<std::string>& header_;
  const std::vector<std::string>& cells_;
};

void check_bytes(const Format& format, std::string_view cell) {
  // A spreadsheet may show a whole number as 4.00, 4,0 or 4E+00.
  std::string number(cell);
  std::ranges::replace(number, ',', '.');
  char* end = nullptr;
  if (std::strtod(number.c_str(), &end) != format.bytes || *end != 0) {
    throw std::invalid_argument(
        fmt::format("column 'bytes' says {}, but {} has {}", cell, format.name, format.bytes));
  }
}

void read_gl_names(const RowReader& row, Format& format) {
  const Enumerant internal_format = row.enumerant("gl_internal_format", "GL_");
  format.gl = {.name = internal_format.name, .internal_format = internal_format.value};
  check_internal_format_sizes(format);
  if (format.compression) {  // blocks are uploaded as they are
    format.gl.transfer = format.layout();
    return;
  }
  const Enumerant transfer_format = row.enumerant("gl_format", "GL_");
  const Enumerant type = row.enumerant("gl_type", "GL_");
  format.gl.format = transfer_format.value;
  format.gl.type = type.value;
  format.gl.transfer = derive_transfer_layout(format, transfer_format.name, type.name);
}

void read_padded_fourcc(const RowReader& row, Format& format) {
  const Enumerant padded = row.enumerant("drm_padded", "DRM_FORMAT_");
  std::string due = row.enumerant("drm_fourcc", "DRM_FORMAT_").name;
  std::ranges::replace(due, 'A', 'X');
  if (!format.plain() || padded.name != due || padded.value == format.drm_fourcc) {
    throw std::invalid_argument(
        fmt::format("drm_padded '{}' is not drm_fourcc with X in the place of A", padded.name));
  }
  format.padded_fourcc = padded.value;
  format.padded_name = padded.name;
}

void add_yuv_format(const RowReader& row, std::vector<YuvFormat>& formats) {
  const Enumerant fourcc = row.enumerant("drm_fourcc", "DRM_FORMAT_");
  if (std::ranges::count(formats, fourcc.value, &YuvFormat::fourcc) != 0) {
    throw std::invalid_argument(fmt::format("{} already has a row", fourcc.name));
  }
  formats.push_back(parse_yuv_format(fourcc.name, fourcc.value, row.text("yuv_layout")));
}

void check_yuv_planes(const Format& format, const YuvFormat& yuv) {
  const auto same_size = [](const Plane& ours, const YuvFormat::Plane& theirs) {
    return ours.layout.bytes == theirs.bytes;
  };
  if (yuv.chroma_block != Extent{2, 2} || !format.has(Aspect::luma) ||
      !std::ranges::equal(format.planes, yuv.planes, same_size)) {
    throw std::invalid_argument(fmt::format("yuv_layout does not describe {}", format.name));
  }
}

Format read_format(const RowReader& row) {
  const Enumerant vulkan = row.enumerant("vk_format", "VK_FORMAT_");
  Format format{.name = vulkan.name, .vk_format = vulkan.value};
  derive_planes(format);
  if (format.name.starts_with("ASTC_")) {  // as Vulkan spells it
    std::ranges::replace(format.name, 'X', 'x');
  }
  check_bytes(format, row.text("bytes"));

  const std::string order = to_lower(row.text("bit_order"));
  if (order != "fixed" && order != "open") {
    throw std::invalid_argument(fmt::format("bit_order is '{}', not 'fixed' or 'open'", order));
  }
  format.open_bit_order = order == "open";

  const bool integer =
      format.fetched_layout(format.planes.front().aspect).kind() != ShaderKind::floating;
  format.on_gl = {row.requirement("gl"), row.requirement("gl_render"),
                  parse_requirement(integer ? "no" : "core"), row.requirement("gl_image")};
  format.on_gles = {row.requirement("gles"), row.requirement("gles_render"),
                    row.requirement("gles_filter"), row.requirement("gles_image")};
  if (integer && format.on_gles.filter.possible()) {
    throw std::invalid_argument("gles_filter must be 'no' for an integer format");
  }
  if (format.named_in_gl()) {
    read_gl_names(row, format);
  }
  if (!row.optional("drm_fourcc").empty()) {
    format.drm_fourcc = row.enumerant("drm_fourcc", "DRM_FORMAT_").value;
  }
  if (!row.optional("drm_padded").empty()) {
    read_padded_fourcc(row, format);
  }
  if (!row.optional("cl_order").empty() || !row.optional("cl_type").empty()) {
    set_cl_names(format, without_prefix(to_upper(row.text("cl_order")), "CL_"),
                 without_prefix(to_upper(row.text("cl_type")), "CL_"));
  }
  return format;
}

void check_header(const CsvRow& header, const std::string& path) {
  for (const std::string_view column : kOptionalColumns) {
    if (std::ranges::count(header.cells, column) > 1) {
      throw CannotRun(
          fmt::format("{}:{}: column '{}' stands more than once", path, header.line, column));
    }
  }
  for (const std::string_view column : kRequiredColumns) {
    const auto count = std::ranges::count(header.cells, column);
    if (count != 1) {
      throw CannotRun(fmt::format("{}:{}: column '{}' {}", path, header.line, column,
                                  count == 0 ? "is missing" : "stands more than once"));
    }
  }
}

}  // namespace

FormatTable load_format_table(const std::string& path) {
  return parse_format_table(read_table_file(path), path);
}

FormatTable parse_format_table(std::string_view bytes, const std::string& path) {
  const CsvTable csv = parse_csv(bytes, "vk_format", path);
  check_header(csv.header, path);
  FormatTable table;
  std::map<std::uint32_t, std::size_t> line_of_format;
  for (const CsvRow& row : csv.rows) {
    try {
      const RowReader reader(csv.header, row);
      const bool only_yuv = reader.enumerant("vk_format", "VK_FORMAT_").name == "UNDEFINED";
      if (only_yuv || !reader.optional("yuv_layout").empty()) {
        add_yuv_format(reader, table.yuv);
      }
      if (only_yuv) {
        continue;
      }
      table.push_back(read_format(reader));
      if (!reader.optional("yuv_layout").empty()) {
        check_yuv_planes(table.back(), table.yuv.back());
      }
    } catch (const std::invalid_argument& error) {
      throw CannotRun(fmt::format("{}:{}: {}", path, row.line, error.what()));
    }
    const auto [first, is_new] = line_of_format.emplace(table.back().vk_format, row.line);
    if (!is_new) {
      throw CannotRun(fmt::format("{}:{}: {} already has a row, on line {}", path, row.line,
                                  table.back().name, first->second));
    }
  }
  if (table.empty() && table.yuv.empty()) {
    throw CannotRun(fmt::format("{}:{}: no format follows the header", path, csv.header.line));
  }
  // The order of the rows must not decide which cases exist.
  std::ranges::sort(table, {}, &Format::vk_format);
  std::ranges::sort(table.yuv, {}, &YuvFormat::name);
  return table;
}

const Format* find_format(const FormatTable& table, std::string_view name) {
  const auto found = std::ranges::find(table, name, &Format::name);
  return found == table.end() ? nullptr : &*found;
}

}  // namespace interop
