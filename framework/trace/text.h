// Arguments and results in words.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <type_traits>

namespace interop::trace {

struct Name {
  std::uint64_t value;
  const char* text;
};

// The first name of a value counts. Values that have none here are looked up in `others`.
struct Names {
  std::span<const Name> own;
  const Names* others = nullptr;
};

// Values, with commas between them.
class Text {
 public:
  std::string take();

  // Names the next value.
  void key(const char* name);
  void word(std::string_view word);
  void open(const char* bracket);
  void close(const char* bracket);

  void integer(std::int64_t value);
  void natural(std::uint64_t value);
  void real(double value);
  void hex(std::uint64_t value);
  void address(const void* pointer);
  // Vulkan's handles are integers where pointers have 32 bits.
  void address(std::uint64_t handle);
  void string(const void* characters, std::size_t most = SIZE_MAX);
  // What an untyped pointer points to, if it has the size of a number or a handle.
  void untyped(const void* pointer, std::size_t bytes);

  // A value without a name is in hexadecimal from enumerant(), and in decimal from the others.
  void enumerant(const Names& names, std::uint64_t value);
  void constant(const Names& names, std::uint64_t value);
  // A parameter that is a number or an enumerant. Powers of two are taken for sizes.
  void setting(const Names& names, std::int64_t value);
  void flags(const Names& names, std::uint64_t value);

  // Pairs of a key and a value, up to the key `end`.
  template <typename Word>
  void attributes(const Names& names, const Word* list, std::type_identity_t<Word> end) {
    if (list == nullptr) {
      address(nullptr);
      return;
    }
    for (open("{"); *list != end; ++list) {
      if (!attribute_key(names, *list++)) {
        *list > 0xFFFFFF ? hex(*list) : integer(*list);  // large ones are handles and codes
        continue;
      }
      for (open("["); *list != end; ++list) {
        enumerant(names, *list);
      }
      close("]");
    }
    close("}");
  }

 private:
  // Returns whether the key's value is a list of its own, as some of OpenCL's are.
  bool attribute_key(const Names& names, std::uint64_t value);

  std::string text_;
  bool after_value_ = false;
};

// Brackets an array, and counts through as much of it as is worth reading.
class Elements {
 public:
  Elements(Text& text, const void* array, std::int64_t count);
  // Closes the bracket after the last.
  bool next();
  [[nodiscard]] std::int64_t index() const { return index_; }

 private:
  Text& text_;
  const void* array_;
  std::int64_t count_;
  std::int64_t index_ = -1;
};

}  // namespace interop::trace
