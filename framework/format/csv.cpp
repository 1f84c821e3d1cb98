#include "format/csv.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "base/errors.h"
#include "base/text.h"

namespace interop {
namespace {

using namespace std::string_view_literals;

// Every cell that has a meaning is ASCII, so other characters only need to stay visible.
std::string narrow(std::string_view bytes, std::size_t unit, bool big_endian) {
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += unit) {
    unsigned code = at + unit <= bytes.size() ? 0 : 0xFFFD;
    for (std::size_t i = 0; i < unit && at + unit <= bytes.size(); ++i) {
      code |= unsigned{static_cast<unsigned char>(bytes[at + i])}
              << 8 * (big_endian ? unit - 1 - i : i);
    }
    if (code < 0x80) {
      text += static_cast<char>(code);
    } else if (code != 0xFEFF) {
      text += code == 0xA0 ? ' ' : '?';
    }
  }
  return text;
}

std::string decode_text(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
    return narrow(bytes, 4, bytes[0] == 0);
  }
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == 0)) {
    return narrow(bytes, 2, false);
  }
  if (bytes.starts_with("\xFE\xFF") || bytes.starts_with('\0')) {
    return narrow(bytes, 2, true);
  }
  while (bytes.starts_with("\xEF\xBB\xBF")) {
    bytes.remove_prefix(3);
  }
  return std::string(bytes);
}

std::string with_plain_line_ends(std::string_view text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\r') {
      result += text[i];
    } else if (!text.substr(i + 1).starts_with('\n') && !text.substr(i + 1).starts_with("\r\n")) {
      result += '\n';
    }
  }
  if (result.ends_with('\x1A')) {  // the end-of-file mark of old Windows tools
    result.pop_back();
  }
  return result;
}

// Takes one row off the front of `text`. Returns false if a quote is never closed.
bool take_row(std::string_view& text, char separator, std::vector<std::string>& cells) {
  std::string cell;
  bool quoted = false;
  while (!text.empty()) {
    const char c = text.front();
    text.remove_prefix(1);
    if (c == '"' && quoted && text.starts_with('"')) {
      cell += c;
      text.remove_prefix(1);
    } else if (c == '"' && (quoted || trim(cell).empty())) {
      quoted = !quoted;
    } else if (c == '\n' && !quoted) {
      break;
    } else if (c == separator && !quoted) {
      cells.emplace_back(trim(cell));
      cell.clear();
    } else {
      cell += c == 0 || c == '\x1B' ? '?' : c;  // these would spoil a message
    }
  }
  cells.emplace_back(trim(cell));
  return !quoted;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

// The line's column names if `key_column` is among them.
std::vector<std::string> as_header(std::string_view line, char separator,
                                   std::string_view key_column) {
  std::vector<std::string> names;
  take_row(line, separator, names);
  for (std::string& name : names) {
    name = to_lower(name);
    std::ranges::replace(name, ' ', '_');
    std::ranges::replace(name, '-', '_');
  }
  if (names.front().starts_with('#') || std::ranges::find(names, key_column) == names.end()) {
    names.clear();
  }
  return names;
}

}  // namespace

std::string read_table_file(const std::string& path) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"),
                                                             std::fclose);
  std::string bytes;
  std::array<char, 16384> chunk{};
  while (file && bytes.size() <= kLargestTable) {
    const std::size_t count = std::fread(chunk.data(), 1, chunk.size(), file.get());
    if (count == 0) {
      break;
    }
    bytes.append(chunk.data(), count);
  }
  if (!file || std::ferror(file.get()) != 0) {
    throw CannotRun(fmt::format("{}: {}", path, std::strerror(errno)));
  }
  if (bytes.size() > kLargestTable) {
    throw CannotRun(fmt::format("{}: larger than the limit of {} MiB", path, kLargestTable >> 20));
  }
  return bytes;
}

std::string plain_text(std::string_view bytes) {
  return with_plain_line_ends(decode_text(bytes));
}

CsvTable parse_csv(std::string_view bytes, std::string_view key_column, const std::string& path) {
  const std::string decoded = plain_text(bytes);
  std::string_view text = decoded;
  CsvTable table;
  char separator = 0;
  std::size_t line = 1;
  for (; separator == 0 && !text.empty(); ++line) {
    const std::string_view candidate = take_line(text);
    for (const char tried : {',', ';', '\t', '|'}) {
      std::vector<std::string> names = as_header(candidate, tried, key_column);
      if (names.size() > table.header.cells.size()) {
        table.header = {line, std::move(names)};
        separator = tried;
      }
    }
  }
  if (separator == 0) {
    throw CannotRun(fmt::format("{}:1: no line is a header with a '{}' column", path, key_column));
  }
  while (!text.empty()) {
    const std::string_view before = text;
    CsvRow row{.line = line};
    if (trim(text.substr(0, text.find('\n'))).starts_with('#')) {
      take_line(text);
    } else if (!take_row(text, separator, row.cells)) {
      throw CannotRun(fmt::format("{}:{}: a quote is never closed", path, line));
    }
    line += std::ranges::count(before.substr(0, before.size() - text.size()), '\n');
    const bool blank = std::ranges::all_of(row.cells, &std::string::empty);
    if (!blank && !row.cells.front().starts_with('#')) {
      table.rows.push_back(std::move(row));
    }
  }
  return table;
}

}  // namespace interop
