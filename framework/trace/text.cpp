#include "trace/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

namespace interop::trace {
namespace {

constexpr std::int64_t kMostElements = 16;
constexpr std::size_t kMostCharacters = 120;

const char* find_name(const Names& names, std::uint64_t value) {
  for (const Names* table = &names; table != nullptr; table = table->others) {
    for (const Name& name : table->own) {
      if (name.value == value) {
        return name.text;
      }
    }
  }
  return nullptr;
}

template <typename Number>
Number load(const void* pointer) {
  Number number{};
  std::memcpy(&number, pointer, sizeof number);
  return number;
}

}  // namespace

std::string Text::take() {
  after_value_ = false;
  return std::exchange(text_, {});
}

void Text::key(const char* name) {
  open(name);
  text_ += '=';
}

void Text::word(std::string_view word) {
  text_ += std::exchange(after_value_, true) ? ", " : "";
  text_ += word;
}

void Text::open(const char* bracket) {
  word(bracket);
  after_value_ = false;
}

void Text::close(const char* bracket) {
  text_ += bracket;
  after_value_ = true;
}

void Text::integer(std::int64_t value) {
  word(std::to_string(value));
}

// Larger ones are seldom sizes: they are masks, handles, modifiers and "forever".
void Text::natural(std::uint64_t value) {
  value <= INT32_MAX ? word(std::to_string(value)) : hex(value);
}

void Text::real(double value) {
  word(fmt::format("{:.9g}", value));
}

void Text::hex(std::uint64_t value) {
  word(value == 0 ? "0" : fmt::format("{:#x}", value));
}

void Text::address(const void* pointer) {
  address(std::uint64_t{reinterpret_cast<std::uintptr_t>(pointer)});
}

void Text::address(std::uint64_t handle) {
  handle == 0 ? word("NULL") : hex(handle);
}

void Text::string(const void* characters, std::size_t most) {
  if (characters == nullptr) {
    address(nullptr);
    return;
  }
  const auto* start = static_cast<const char*>(characters);
  const std::string_view all(start, strnlen(start, std::min(most, kMostCharacters + 1)));
  open("\"");
  for (const char c : all.substr(0, kMostCharacters)) {
    const bool plain = c >= ' ' && c <= '~' && c != '"' && c != '\\';
    text_ += plain ? std::string(1, c) : fmt::format("\\x{:02x}", static_cast<unsigned char>(c));
  }
  close(all.size() > kMostCharacters ? "\"..." : "\"");
}

void Text::untyped(const void* pointer, std::size_t bytes) {
  if (pointer == nullptr || (bytes != 4 && bytes != 8)) {
    address(pointer);
    return;
  }
  open("[");
  hex(bytes == 4 ? load<std::uint32_t>(pointer) : load<std::uint64_t>(pointer));
  close("]");
}

void Text::enumerant(const Names& names, std::uint64_t value) {
  const char* name = find_name(names, value);
  name != nullptr ? word(name) : hex(value);
}

void Text::constant(const Names& names, std::uint64_t value) {
  const char* name = find_name(names, value);
  name != nullptr ? word(name) : integer(static_cast<std::int64_t>(value));
}

void Text::setting(const Names& names, std::int64_t value) {
  const auto bits = static_cast<std::uint64_t>(value);
  bits == 0 || std::has_single_bit(bits) ? integer(value) : constant(names, bits);
}

void Text::flags(const Names& names, std::uint64_t value) {
  if (value == 0 || find_name(names, value) != nullptr) {
    enumerant(names, value);
    return;
  }
  std::string bits;
  for (std::uint64_t bit = 1; bit != 0; bit <<= 1U) {
    if (const char* name = (value & bit) != 0 ? find_name(names, bit) : nullptr) {
      bits += fmt::format("|{}", name);
      value &= ~bit;
    }
  }
  bits += value != 0 ? fmt::format("|{:#x}", value) : "";
  word(bits.substr(1));
}

bool Text::attribute_key(const Names& names, std::uint64_t value) {
  enumerant(names, value);
  const bool list = text_.ends_with("_LIST_KHR") || text_.ends_with("_HANDLE_TYPES_KHR");
  text_ += '=';
  after_value_ = false;
  return list;
}

Elements::Elements(Text& text, const void* array, std::int64_t count)
    : text_(text), array_(array), count_(count) {
  array_ == nullptr ? text_.address(nullptr) : text_.open("[");
}

bool Elements::next() {
  if (array_ == nullptr) {
    return false;
  }
  if (++index_ < std::min(count_, kMostElements)) {
    return true;
  }
  if (index_ < count_) {
    text_.word(fmt::format("and {} more", count_ - index_));
  }
  text_.close("]");
  return false;
}

}  // namespace interop::trace
