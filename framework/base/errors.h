// The ways in which a case or a run stops early.
#pragma once

#include <memory>
#include <stdexcept>
#include <utility>

#include "base/record.h"

namespace interop {

// Ends a case, and says why.
class Ending : public std::runtime_error {
 public:
  explicit Ending(Record record)
      : runtime_error(headline(record)), record_(std::make_shared<Record>(std::move(record))) {}

  [[nodiscard]] const Record& record() const { return *record_; }

 private:
  std::shared_ptr<const Record> record_;
};

// The driver does not advertise something that the case needs.
struct Skip : Ending {
  using Ending::Ending;
  explicit Skip(Sentence says, std::string_view capability = {})
      : Ending({.kind = Record::Kind::missing,
                .says = std::move(says),
                .capability = std::string(capability)}) {}
};

// The driver broke a rule.
struct Failure : Ending {
  using Ending::Ending;
  explicit Failure(Sentence says, Record::Kind kind = Record::Kind::wrong_answer)
      : Ending({.kind = kind, .says = std::move(says)}) {}
};

// GL will not use an import in a way that Vulkan does. Nothing obliges it to.
struct Declined : Skip {
  using Skip::Skip;
};

// The driver would not import the memory. Whether it had to depends on who laid it out.
struct Refusal : Failure {
  // `came` is the error, or what showed the refusal.
  Refusal(std::string_view api, std::string_view came, Sentence says, std::string explanation = {})
      : Failure({.kind = Record::Kind::refusal,
                 .says = std::move(says),
                 .api = std::string(api),
                 .call = "import",
                 .due = "no error",
                 .came = std::string(came),
                 .explanation = std::move(explanation)}) {}
};

// Growth that goes on. Earlier cases may have set it off, and later ones would inherit it.
struct Leak : Failure {
  explicit Leak(Sentence says) : Failure(std::move(says), Record::Kind::leak) {}
};

// The device is gone or stuck, so this process cannot run another case.
struct DeviceLost : Ending {
  explicit DeviceLost(Sentence says)
      : Ending({.kind = Record::Kind::lost, .says = std::move(says)}) {}
};

// Nothing can run: a bad option, a bad file, or no drivers to test.
struct CannotRun : std::runtime_error {
  using runtime_error::runtime_error;
};

// Skips the case unless the capability is there.
template <typename... Args>
void require(bool advertised, fmt::format_string<Args...> missing, Args&&... args) {
  if (!advertised) {
    throw Skip(make_sentence(missing, fmt::make_format_args(args...)));
  }
}

// The same for an extension, or another capability that has a name.
inline void require_named(bool advertised, std::string_view api, std::string_view capability) {
  if (!advertised) {
    throw Skip(say("{} lacks {}", api, capability), capability);
  }
}

// Fails the case unless the rule holds.
template <typename... Args>
void check(bool holds, fmt::format_string<Args...> complaint, Args&&... args) {
  if (!holds) {
    throw Failure(make_sentence(complaint, fmt::make_format_args(args...)));
  }
}

}  // namespace interop
