// The text of a script, one step a line.
#pragma once

#include "sequences/script.h"

namespace interop::sequences {

inline constexpr unsigned kScriptVersion = 1;

std::string to_string(const Step& step);
std::string to_string(const Script& script);

// Takes the file as editors save it. Throws CannotRun, naming `path`, the line and the cause.
Script parse_script(std::string_view bytes, const std::string& path);
// For shrinking: leaves out the steps that cannot stand, and adds the handovers that are missing.
Script repair_script(std::string_view text);

}  // namespace interop::sequences
