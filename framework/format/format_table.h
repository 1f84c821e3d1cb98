// The one parser of formats.csv. docs/formats.md describes the columns.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "format/format.h"
#include "format/yuv_format.h"

namespace interop {

// The rows with a Vulkan format.
struct FormatTable : std::vector<Format> {
  // The rows with a YUV layout, most of which have no Vulkan format.
  std::vector<YuvFormat> yuv;
};

// Both throw CannotRun with the file, the line and the cause.
FormatTable load_format_table(const std::string& path);
FormatTable parse_format_table(std::string_view bytes, const std::string& path);

// Null if the table has no such row.
const Format* find_format(const FormatTable& table, std::string_view name);

}  // namespace interop
