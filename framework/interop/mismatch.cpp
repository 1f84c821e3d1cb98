#include "interop/mismatch.h"

#include "base/text.h"
#include "interop/interop.h"

namespace interop {

void expect_texels(const Interop& interop, const Reading& reading, const Texels& actual,
                   const Reference& expected, const StaleContents& stale) {
  if (!interop.judges_data()) {
    return;
  }
  const std::vector<std::size_t> wrong = wrong_texels(actual, expected);
  if (!wrong.empty()) {
    const std::string description = describe_wrong_texels(actual, expected, wrong);
    const std::vector<std::string_view> lines = split(description, '\n');
    throw Mismatch(
        {.kind = Record::Kind::wrong_data,
         .says = say("{} read wrong data from {}: {}", reading.api, reading.what, lines.front()),
         .api = std::string(reading.api),
         .due = describe_texel(expected.texels, wrong.front()),
         .came = describe_texel(actual, wrong.front()),
         .details = {lines.begin() + 1, lines.end()},
         .wrong_texels = wrong.size(),
         .texels = actual.count()},
        {std::string(reading.api), expected, actual, stale});
  }
}

}  // namespace interop
