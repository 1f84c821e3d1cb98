#include "base/record.h"

#include <fmt/ranges.h>

#include <array>

namespace interop {

Sentence make_sentence(fmt::string_view wording, fmt::format_args values) {
  Sentence sentence;
  std::string_view rest(wording.data(), wording.size());
  for (std::size_t open = 0; (open = rest.find('{')) != std::string_view::npos;) {
    const std::size_t close = rest.find('}', open);
    const std::string_view field = rest.substr(open + 1, close - open - 1);
    sentence.wording.append(rest.substr(0, open)).append("{}");
    sentence.values.push_back(
        fmt::vformat(fmt::format("{{{}{}}}", sentence.values.size(), field), values));
    rest.remove_prefix(close + 1);
  }
  sentence.wording += rest;
  return sentence;
}

std::string to_string(const Sentence& sentence) {
  std::string text;
  std::string_view rest = sentence.wording;
  for (const std::string& value : sentence.values) {
    const std::size_t hole = rest.find("{}");
    text.append(rest.substr(0, hole)).append(value);
    rest.remove_prefix(hole + 2);
  }
  return text.append(rest);
}

std::string_view name_of(Record::Kind kind) {
  constexpr std::array kNames{"none",        "wrong_data",   "refusal",    "error",
                              "wrong_error", "wrong_answer", "leak",       "crash",
                              "hang",        "lost",         "validation", "suite",
                              "premise",     "missing",      "suspect",    "unproven"};
  return kNames.at(static_cast<std::size_t>(kind));
}

std::string headline(const Record& record) {
  return fmt::format("{}{}{}{}", record.in_second_process ? "in the second process, " : "",
                     to_string(record.says), record.explanation.empty() ? "" : ": ",
                     record.explanation);
}

std::string to_string(const Record& record) {
  std::vector<std::string> lines = record.details;
  if (!record.says.wording.empty()) {
    lines.insert(lines.begin(), headline(record));
  }
  if (!record.relied_on_by.empty()) {
    lines.push_back(
        fmt::format("Beyond the specification, but relied on by: {}", record.relied_on_by));
  }
  if (!record.steps.empty()) {
    lines.push_back(fmt::format("Steps: {}", fmt::join(record.steps, "; ")));
  }
  if (!record.damage.empty()) {
    lines.push_back(fmt::format("Damage: {}: {}", record.damage, record.damage_detail));
  }
  if (!record.control_detail.empty()) {
    lines.push_back("Control: " + record.control_detail);
  }
  return fmt::format("{}", fmt::join(lines, "\n"));
}

Record unexpected_error(std::string_view api, std::string_view call, std::string_view came) {
  return {.kind = Record::Kind::error,
          .says = say("{} raised {}", call, came),
          .api = std::string(api),
          .call = std::string(call),
          .due = "no error",
          .came = std::string(came)};
}

Record wrong_error(std::string_view api, std::string_view call, std::string_view came,
                   std::string_view due) {
  Record record = unexpected_error(api, call, came);
  if (due != record.due) {
    record.kind = Record::Kind::wrong_error;
  }
  record.says = say("{} raised {}, where {} is due", call, came, due);
  record.due = due;
  return record;
}

}  // namespace interop
