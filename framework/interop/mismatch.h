#pragma once

#include <memory>
#include <optional>
#include <string>

#include "base/errors.h"
#include "format/compare.h"

namespace interop {

struct Evidence {
  std::string api;  // the one that read
  Reference expected;
  Texels actual;
  std::optional<Texels> stale;
};

// A failed data check.
struct Mismatch : Failure {
  Mismatch(const std::string& message, Evidence found)
      : Failure(message), evidence(std::make_shared<Evidence>(std::move(found))) {}

  std::shared_ptr<const Evidence> evidence;
};

// Who read what, for the message.
struct Reading {
  std::string_view api;
  std::string_view what;
};

// Throws Mismatch unless every texel is right. `stale` is what was there before the last write.
void expect_texels(const Reading& reading, const Texels& actual, const Reference& expected,
                   const std::optional<Texels>& stale = {});

}  // namespace interop
