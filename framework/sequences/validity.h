// Whether an operation's objects and arguments suit it. Nothing here needs a driver.
#pragma once

#include "sequences/operation.h"

namespace interop::sequences {

struct Operands {
  const Declaration* object = nullptr;
  const Declaration* source = nullptr;
};

// Where the step acts, with its defaults filled in. The extent counts bytes only if no image takes
// part. It is empty if a corner lies outside.
Transfer transfer_of(const Step& step, const Operands& operands);

// Each gives why not, or nothing.
std::string_view objection_to(const Declaration& declared);
std::string_view objection_to(const Declaration& declared, std::optional<Method> method);
std::string_view objection_to(const Step& step, const Operands& operands);
std::string_view objection_to_states(const Step& step, const ImageSpec& spec, Api api);

}  // namespace interop::sequences
