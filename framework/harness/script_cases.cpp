#include "harness/script_cases.h"

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <map>

#include "base/text.h"
#include "format/csv.h"
#include "sequences/script_text.h"

namespace interop {
namespace {

namespace fs = std::filesystem;

// A folder may hold notes as well.
constexpr std::string_view kScriptEnding = ".script";

std::vector<fs::path> scripts_at(const fs::path& path) {
  if (!fs::is_directory(path)) {
    return {path};
  }
  std::vector<fs::path> found;
  for (const fs::path& each : fs::recursive_directory_iterator(path)) {
    if (to_lower(each.extension().string()) == kScriptEnding) {
      found.push_back(each);
    }
  }
  if (found.empty()) {
    throw CannotRun(
        fmt::format("{}: no file in this folder ends in {}", path.string(), kScriptEnding));
  }
  std::ranges::sort(found);
  return found;
}

// From its place under what the user named, so that a baseline holds wherever the folder lies.
std::string name_for(const fs::path& file, const fs::path& given) {
  std::string name = (file == given ? file.filename() : file.lexically_relative(given))
                         .replace_extension()
                         .string();
  std::ranges::replace_if(
      name, [](unsigned char c) { return std::isalnum(c) == 0 && c != '/'; }, '_');
  return name;
}

}  // namespace

Case script_case(CaseName name, const std::function<sequences::Script()>& make,
                 sequences::Unadvertised policy) {
  return {std::move(name.text), name.api, std::move(name.keys),
          [=](Interop& interop) { sequences::play(interop, make(), policy); },
          [=] { return to_string(make()); }};
}

Case race_case(CaseName name, const sequences::PlainRace& race, Method method,
               std::optional<sequences::DmaBuf> dma_buf) {
  const Api api = name.api.value();
  return script_case(
      std::move(name), [=] { return plain_race(race, api, method, dma_buf); },
      sequences::Unadvertised::skips_case);
}

void add_replays(Registry& registry, const std::vector<std::string>& paths) {
  Group& group = registry.group({.name = "replay", .summary = "The scripts given to --replay."});
  std::map<std::string, std::string> sources;
  for (const fs::path given : paths) {
    for (const fs::path& file : scripts_at(given)) {
      sequences::Script script = sequences::parse_script(read_table_file(file), file);
      CaseName name(script.api, name_for(file, given));
      if (const auto [first, fresh] = sources.emplace(to_lower(name.text), file); !fresh) {
        throw CannotRun(fmt::format("{}: its case would have the name of {}'s, replay.{}",
                                    file.string(), first->second, name.text));
      }
      group.cases.push_back(script_case(std::move(name), [script] { return script; }));
    }
  }
}

Case explored_case(const std::string& name, const std::set<std::string>& keys) {
  const std::vector<std::string_view> parts = split(name, '/');
  const auto* theme = std::ranges::find(sequences::kThemes, parts.at(1));
  if (theme == sequences::kThemes.end()) {
    throw CannotRun(fmt::format("no sequence is named '{}'", name));
  }
  const sequences::Recipe recipe{parts[0] == "gl" ? Api::gl : Api::gles, *theme, seed_from(name, 1),
                                 ~0U};
  return script_case({recipe.api, name.substr(parts[0].size() + 1)},
                     [=] { return sequences::without(sequences::generate(recipe), keys); });
}

}  // namespace interop
