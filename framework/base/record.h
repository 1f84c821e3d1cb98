// Why a case did not simply pass, as facts. Messages are rendered from them.
#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace interop {

// By name, such as an image's "format", "tiling", "shape" and "handle".
using Facts = std::map<std::string, std::string>;

// A sentence whose particulars stay apart, so that like ones can be told from their wording.
struct Sentence {
  std::string wording{};  // with "{}" for each value
  std::vector<std::string> values{};
};

Sentence make_sentence(fmt::string_view wording, fmt::format_args values);
template <typename... Args>
Sentence say(fmt::format_string<Args...> wording, Args&&... values) {
  return make_sentence(wording, fmt::make_format_args(values...));
}
std::string to_string(const Sentence& sentence);

// What a case is doing, and to which object.
struct Activity {
  std::string step{};  // empty between the framework's steps
  Facts object{};
  unsigned steps_taken = 0;
};

struct Record {
  enum class Kind {
    none,
    wrong_data,
    refusal,       // of an import
    error,         // from a valid call
    wrong_error,   // from an invalid one
    wrong_answer,  // any other broken rule
    leak,
    crash,
    hang,
    lost,
    validation,
    suite,  // our own fault
    premise,
    missing,   // a capability
    suspect,   // but not clearly forbidden
    unproven,  // a race that passed, and could not have been lost
  };

  Kind kind = Kind::none;
  Sentence says{};
  std::string api{};  // that failed, or that read wrong data
  std::string call{};
  std::string due{};
  std::string came{};
  std::string explanation{};   // the driver's own
  std::string capability{};    // that is missing, or the claim of a false premise
  std::string relied_on_by{};  // the applications that make a false premise a failure
  bool in_second_process = false;
  std::vector<std::string> details{};  // further lines
  Activity activity{};
  std::vector<std::string> steps{};  // the last few
  // Of wrong data.
  std::size_t wrong_texels = 0;
  std::size_t texels = 0;
  std::string damage{};
  std::string damage_detail{};
  std::string control{};  // "sharing" or "general", if it has an answer
  std::string control_detail{};
};

std::string_view name_of(Record::Kind kind);
std::string headline(const Record& record);
std::string to_string(const Record& record);

// The usual records of a call's error.
Record unexpected_error(std::string_view api, std::string_view call, std::string_view came);
Record wrong_error(std::string_view api, std::string_view call, std::string_view came,
                   std::string_view due);

}  // namespace interop
