#include "interop/record_json.h"

#include <nlohmann/json.hpp>

namespace interop {
namespace {

template <typename Whole, typename Visit>
void visit_activity(Whole& activity, Visit visit) {
  visit("step", activity.step);
  visit("object", activity.object);
  visit("steps_taken", activity.steps_taken);
}

template <typename Whole, typename Visit>
void visit_record(Whole& record, Visit visit) {
  visit("wording", record.says.wording);
  visit("values", record.says.values);
  visit("api", record.api);
  visit("call", record.call);
  visit("due", record.due);
  visit("came", record.came);
  visit("explanation", record.explanation);
  visit("capability", record.capability);
  visit("relied_on_by", record.relied_on_by);
  visit("in_second_process", record.in_second_process);
  visit("details", record.details);
  visit_activity(record.activity, visit);
  visit("steps", record.steps);
  visit("wrong_texels", record.wrong_texels);
  visit("texels", record.texels);
  visit("damage", record.damage);
  visit("damage_detail", record.damage_detail);
  visit("control", record.control);
  visit("control_detail", record.control_detail);
}

auto writer_to(nlohmann::json& data) {
  return [&data]<typename Field>(const char* key, const Field& field) {
    if (field != Field{}) {
      data[key] = field;
    }
  };
}

}  // namespace

nlohmann::json as_json(const Activity& activity) {
  nlohmann::json data = nlohmann::json::object();
  visit_activity(activity, writer_to(data));
  return data;
}

nlohmann::json as_json(const Record& record) {
  nlohmann::json data{{"kind", name_of(record.kind)}};
  visit_record(record, writer_to(data));
  return data;
}

Record record_from(const nlohmann::json& data) {
  Record record;
  while (name_of(record.kind) != data.at("kind").get<std::string>()) {
    record.kind = static_cast<Record::Kind>(static_cast<int>(record.kind) + 1);
  }
  visit_record(record, [&](const char* key, auto& field) { field = data.value(key, field); });
  return record;
}

std::string dump(const nlohmann::json& data) {
  return data.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace interop
