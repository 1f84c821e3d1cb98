// Reads a table as editors and spreadsheets save it.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace interop {

inline constexpr std::size_t kLargestTable = std::size_t{1} << 20;

struct CsvRow {
  std::size_t line = 0;
  std::vector<std::string> cells;  // unquoted and trimmed
};

struct CsvTable {
  CsvRow header;  // names in lower case, with '_' between words
  std::vector<CsvRow> rows;
};

// The file's bytes. Throws CannotRun if it is unreadable or larger than kLargestTable.
std::string read_table_file(const std::string& path);

// The same bytes as ASCII with plain line ends, whatever their encoding was.
std::string plain_text(std::string_view bytes);

// The header is the first line with a cell named `key_column`, and shows the separator. Blank
// rows and '#' comments are left out. Throws CannotRun, naming `path` and the line.
CsvTable parse_csv(std::string_view bytes, std::string_view key_column, const std::string& path);

}  // namespace interop
