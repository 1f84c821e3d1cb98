#pragma once

#include <memory>
#include <string>

#include "base/errors.h"
#include "format/damage.h"

namespace interop {

class Interop;

struct Evidence {
  std::string api;  // the one that read
  Reference expected;
  Texels actual;
  StaleContents stale;
};

// A failed data check.
struct Mismatch : Failure {
  Mismatch(Record record, Evidence found)
      : Failure(std::move(record)), evidence(std::make_shared<Evidence>(std::move(found))) {}

  std::shared_ptr<const Evidence> evidence;
};

// Who read what, for the message.
struct Reading {
  std::string_view api;
  std::string_view what;
};

// Throws Mismatch unless every texel is right, or the run does not judge data.
void expect_texels(const Interop& interop, const Reading& reading, const Texels& actual,
                   const Reference& expected, const StaleContents& stale = {});

}  // namespace interop
