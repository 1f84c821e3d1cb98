// The cases, by name. Listing them needs no driver.
#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "base/record.h"
#include "format/format_table.h"
#include "format/image_spec.h"

namespace interop {

class Interop;

// A word of a case's name, with what it stands for.
struct Parameter {
  std::string_view key;  // a literal
  std::string_view word;
};

// An entry of a table, such as a writer, which knows what it stands for.
template <typename Entry>
concept TableEntry = requires(Entry entry) {
  Parameter{Entry::kParameter, entry.name};
};

// The part of a case's name after its group: formats, tilings, APIs and words, joined by '/'.
class CaseName {
 public:
  template <typename... Parts>
  CaseName(const Parts&... parts) {  // NOLINT(google-explicit-constructor): written as a list
    (append(parts), ...);
  }

  std::string text;
  std::optional<Api> api;
  std::vector<std::string_view> keys;  // one for each part

  void append(Parameter parameter);
  void append(std::string_view words);
  void append(const Format& format) { append(Parameter{"format", format.name}); }
  void append(Tiling tiling) { append(Parameter{"tiling", name_of(tiling)}); }
  void append(const ImageSpec& spec);
  void append(Api value);
  template <TableEntry Entry>
  void append(const Entry& entry) {
    append(Parameter{Entry::kParameter, entry.name});
  }
};

struct Case {
  std::string name;  // without the group
  std::optional<Api> api;
  std::vector<std::string_view> keys;
  std::function<void(Interop&)> body;
  std::function<std::string()> script{};  // its text, if the case is a script
};

// The parts of its name by their keys. A key that repeats is numbered, as in "variant2".
Facts parameters_of(const Case& test);

// A rule of a specification that a group checks, in our own words.
struct Rule {
  std::string_view source;
  std::string_view text;
};

struct Group {
  std::string name;
  std::string_view summary;
  std::vector<Rule> rules;
  std::vector<Case> cases{};

  // Registers `body(interop, arguments...)`, with a copy of the arguments.
  template <typename Body, typename... Arguments>
  void add(CaseName case_name, Body body, Arguments... arguments) {
    cases.push_back({std::move(case_name.text), case_name.api, std::move(case_name.keys),
                     [=](Interop& interop) { body(interop, arguments...); }});
  }

  [[nodiscard]] std::string full_name(const Case& member) const { return name + '.' + member.name; }
};

class Registry {
 public:
  // Holds at least the cases whose names start with one of the prefixes.
  explicit Registry(FormatTable table, std::vector<std::string> prefixes);
  Registry(const Registry&) = delete;
  Registry& operator=(const Registry&) = delete;

  [[nodiscard]] const FormatTable& formats() const { return table_; }
  [[nodiscard]] const std::deque<Group>& groups() const { return groups_; }
  void want(std::string prefix) { prefixes_.push_back(std::move(prefix)); }
  // Calls a file's add_cases() once, if the file may have wanted cases. Its name starts with its
  // group's.
  void add_topic(std::string_view topic, void (*add_cases)(Registry&));
  // Adds the group. If several files fill one, their rules join and one of them gives the summary.
  Group& group(Group described);

  // Calls `visit` for each uncompressed colour format, tiling and API that has the format.
  void for_matrix(const std::function<void(const ImageSpec&, Api)>& visit) const;

 private:
  FormatTable table_;
  std::vector<std::string> prefixes_;
  std::set<std::string_view> added_topics_;
  std::string_view topic_;
  std::deque<Group> groups_;
};

using AddCases = std::function<void(Registry&)>;

// Calls add_topic() for every file in tests/. The build generates it.
void add_all_cases(Registry& registry);

}  // namespace interop
