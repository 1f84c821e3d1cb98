#include "checks/alternatives.h"

#include "base/text.h"

namespace interop {

void Alternatives::attempt(std::string_view name, const std::function<void(Interop&)>& exchange) {
  if (worked_) {
    return;
  }
  const auto record_ending = [&](const Ending& ending) {
    endings_.push_back(fmt::format("With {}: {}", name, split(ending.what(), '\n').front()));
  };
  interop_.step(fmt::format("with {}", name));
  try {
    Interop side(interop_.rig(), interop_.side_attempt());
    exchange(side);
    side.settle();
    worked_ = true;
    interop_.note(fmt::format("Data crossed with {}", name));
  } catch (const Skip& skip) {
    record_ending(skip);
  } catch (const Failure& failure) {
    record_ending(failure);
    failure_ = failure_.value_or(failure.record());
  }
}

void Alternatives::expect_one_worked(std::string_view complaint) const {
  if (worked_) {
    return;
  }
  Record record = failure_.value_or(Record{.kind = Record::Kind::wrong_answer});
  record.says.wording = fmt::format("{}{}{}", complaint, failure_ ? ": " : "", record.says.wording);
  record.details = endings_;
  throw Failure(std::move(record));
}

}  // namespace interop
