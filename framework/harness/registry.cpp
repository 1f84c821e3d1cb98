#include "harness/registry.h"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "base/text.h"

namespace interop {

void CaseName::append(Parameter parameter) {
  if (text.empty()) {
    text.reserve(64);
    keys.reserve(8);
  } else {
    text += '/';
  }
  text += parameter.word;
  keys.push_back(parameter.key);
}

void CaseName::append(std::string_view words) {
  for (const std::string_view word : split(words, '/')) {
    append(Parameter{word.starts_with("to_") ? "direction" : "variant", word});
  }
}

Facts parameters_of(const Case& test) {
  Facts parameters;
  auto key = test.keys.begin();
  for (const std::string_view word : split(test.name, '/')) {
    const auto before = std::count(test.keys.begin(), key, *key);
    parameters[std::string(*key) + (before == 0 ? "" : std::to_string(before + 1))] = word;
    ++key;
  }
  return parameters;
}

void CaseName::append(const ImageSpec& spec) {
  append(*spec.format);
  append(spec.tiling);
}

void CaseName::append(Api value) {
  api = value;
  append(Parameter{"api", name_of(value)});
}

Registry::Registry(FormatTable table, std::vector<std::string> prefixes)
    : table_(std::move(table)), prefixes_(std::move(prefixes)) {}

void Registry::add_topic(std::string_view topic, void (*add_cases)(Registry&)) {
  if (std::ranges::any_of(prefixes_,
                          [&](std::string_view prefix) {
                            return topic.starts_with(prefix.substr(0, prefix.find('.')));
                          }) &&
      added_topics_.insert(topic).second) {
    topic_ = topic;
    add_cases(*this);
  }
}

Group& Registry::group(Group described) {
  if (!topic_.empty() && !topic_.starts_with(described.name)) {
    throw std::logic_error(
        fmt::format("tests/{}.cpp: the file's name must start with that of its group, '{}'", topic_,
                    described.name));
  }
  const auto found = std::ranges::find(groups_, described.name, &Group::name);
  if (found == groups_.end()) {
    return groups_.emplace_back(std::move(described));
  }
  found->summary = found->summary.empty() ? described.summary : found->summary;
  found->rules.insert(found->rules.end(), described.rules.begin(), described.rules.end());
  return *found;
}

void Registry::for_matrix(const std::function<void(const ImageSpec&, Api)>& visit) const {
  for (const Format& format : table_) {
    for (const Tiling tiling : kTilings) {
      for (const Api api : kGlApis) {
        if (format.plain() && format.support(api).texture.possible()) {
          visit({.format = &format, .tiling = tiling}, api);
        }
      }
    }
  }
}

}  // namespace interop
