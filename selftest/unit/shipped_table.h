#pragma once

#include <stdexcept>

#include "format/format_table.h"

namespace interop {

inline const FormatTable& shipped_table() {
  static const FormatTable kTable = load_format_table(FORMATS_CSV);
  return kTable;
}

inline const Format& shipped(std::string_view name) {
  const Format* format = find_format(shipped_table(), name);
  if (format == nullptr) {
    throw std::out_of_range("formats.csv has no row " + std::string(name));
  }
  return *format;
}

}  // namespace interop
