// Records as they travel to the runner, and from a case's second process.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "base/record.h"

namespace interop {

// Leave out what is empty.
nlohmann::json as_json(const Activity& activity);
nlohmann::json as_json(const Record& record);
Record record_from(const nlohmann::json& data);
// On one line. Drivers' strings need not be UTF-8.
std::string dump(const nlohmann::json& data);

}  // namespace interop
