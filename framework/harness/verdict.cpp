#include "harness/verdict.h"

#include <algorithm>

#include "trace/listing.h"

namespace interop {
namespace {

Outcome outcome_of(const std::function<void()>& work) {
  try {
    work();
    return {};
  } catch (const Skip& skip) {
    return {Verdict::skip, skip.record()};
  } catch (const Mismatch& mismatch) {
    return {Verdict::fail, mismatch.record(), mismatch.evidence};
  } catch (const Failure& failure) {
    return {Verdict::fail, failure.record(), {}, failure.record().kind == Record::Kind::leak};
  } catch (const DeviceLost& lost) {
    return {Verdict::lost, lost.record()};
  } catch (const vk::DeviceLostError& lost) {
    Record record = vulkan::record_of(lost);
    record.kind = Record::Kind::lost;
    return {Verdict::lost, std::move(record)};
  } catch (const vk::SystemError& error) {
    return {Verdict::fail, vulkan::record_of(error)};
  } catch (const std::logic_error& error) {
    return {
        Verdict::fail,
        {Record::Kind::suite, say("a fault of the suite, not of the driver: {}", error.what())}};
  } catch (const std::exception& failure) {
    return {Verdict::fail, {Record::Kind::wrong_answer, {failure.what()}}};
  }
}

// The first stands for them all.
Record joined(const std::vector<Record>& records) {
  Record all = records.empty() ? Record() : records.front();
  all.steps.clear();
  for (std::size_t i = 1; i < records.size(); ++i) {
    all.details.push_back(headline(records[i]));
  }
  return all;
}

// A false premise is a failure if applications rest on it too.
Outcome report_premises(std::vector<Record> premises) {
  std::stable_partition(premises.begin(), premises.end(),
                        [](const Record& each) { return !each.relied_on_by.empty(); });
  Record record = joined(premises);
  record.details.emplace_back("The cases that rest on this skip.");
  return {record.relied_on_by.empty() ? Verdict::warn : Verdict::fail, std::move(record)};
}

}  // namespace

std::string_view name_of(Verdict verdict) {
  constexpr std::array kNames{"pass", "warn", "skip", "fail", "lost"};
  return kNames.at(static_cast<std::size_t>(verdict));
}

Outcome judge(Interop& interop, const Case& test) {
  Outcome outcome = outcome_of([&] {
    test.body(interop);
    interop.settle();
  });
  trace::note_ending(outcome.verdict >= Verdict::fail);
  if (outcome.verdict == Verdict::fail) {
    // A failure stands unless something that the case assumed proves false.
    Outcome premises = outcome_of([&] { interop.require_assumed_premises(); });
    outcome.spent = outcome.spent || premises.verdict == Verdict::lost;
    if (premises.verdict == Verdict::skip) {
      premises.spent = outcome.spent;
      outcome = std::move(premises);
    }
  }
  if (outcome.verdict >= Verdict::fail) {
    outcome.record = interop.located(std::move(outcome.record));
  } else if (!interop.premises_to_report().empty()) {
    outcome = report_premises(interop.premises_to_report());
  } else if (outcome.verdict == Verdict::pass) {
    outcome = {interop.warnings().empty() ? Verdict::pass : Verdict::warn,
               joined(interop.warnings())};
    if (interop.unproven && outcome.verdict == Verdict::pass) {
      outcome.record = {Record::Kind::unproven, *interop.unproven};
    }
    std::ranges::copy(interop.notes(), std::back_inserter(outcome.record.details));
  }
  return outcome;
}

}  // namespace interop
