#include "interop/mismatch.h"

#include "interop/interop.h"

namespace interop {

void expect_texels(const Interop& interop, const Reading& reading, const Texels& actual,
                   const Reference& expected, const StaleContents& stale) {
  if (!interop.judges_data()) {
    return;
  }
  const std::vector<std::size_t> wrong = wrong_texels(actual, expected);
  if (!wrong.empty()) {
    throw Mismatch(fmt::format("{} read wrong data from {}: {}", reading.api, reading.what,
                               describe_wrong_texels(actual, expected, wrong)),
                   {std::string(reading.api), expected, actual, stale});
  }
}

}  // namespace interop
