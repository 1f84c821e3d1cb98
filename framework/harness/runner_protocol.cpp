#include <fcntl.h>
#include <fmt/ranges.h>
#include <sys/prctl.h>

#include <csignal>
#include <iostream>
#include <nlohmann/json.hpp>
#include <unordered_map>

#include "harness/cl_case.h"
#include "harness/execute.h"
#include "harness/last_words.h"
#include "harness/libraries.h"
#include "harness/pictures.h"
#include "harness/protocols.h"
#include "harness/script_cases.h"
#include "interop/record_json.h"
#include "sequences/script_text.h"
#include "trace/listing.h"

namespace interop {
namespace {

using nlohmann::json;

void send(int fd, const json& message) {
  const std::string line = dump(message) + '\n';
  for (std::string_view rest = line; !rest.empty();) {
    const ssize_t written = write(fd, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) {
      throw std::system_error(errno, std::generic_category(), "writing a report");
    }
    rest.remove_prefix(std::max<ssize_t>(written, 0));
  }
}

json identity_json(const Identity& identity) {
  return {
      {"name", identity.name},
      {"driver", identity.driver},
      {"device_uuid", to_string(identity.device_uuids.empty() ? Uuid{} : identity.device_uuids[0])},
      {"driver_uuid", to_string(identity.driver_uuid)}};
}

json libraries_json() {
  json libraries = json::array();
  for (const auto& [path, build_id] : loaded_libraries()) {
    libraries.push_back({{"path", path}, {"build_id", build_id}});
  }
  return libraries;
}

json rig_json(Rig& rig) {
  return {{"drivers",
           {{"vulkan", identity_json(rig.vulkan_identity())},
            {"gl", identity_json(rig.gl_identity())}}},
          {"libraries", libraries_json()},
          {"forced_pair", rig.forced()},
          {"dma_buf_only", rig.dma_buf_only()},
          {"no_data", rig.options().no_data},
          {"handover", name_of(best_method(rig.vulkan(), rig.context(rig.default_api())))}};
}

json outcome_json(const Outcome& outcome, bool with_pictures) {
  json report{{"verdict", name_of(outcome.verdict)}, {"message", outcome.message()}};
  if (outcome.record.kind != Record::Kind::none) {
    report["record"] = as_json(outcome.record);
  }
  if (outcome.spent) {
    report["spent"] = true;
  }
  if (outcome.evidence && with_pictures) {
    for (const auto& [kind, png] : draw_pictures(*outcome.evidence)) {
      report["pictures"][kind] = fmt::format("{:02x}", fmt::join(png, ""));
    }
  }
  return report;
}

json group_json(const Group& group) {
  json rules = json::array();
  for (const Rule& rule : group.rules) {
    rules.push_back({{"source", rule.source}, {"text", rule.text}});
  }
  json cases = json::array();
  json parameters = json::array();
  json scripts = json::array();
  for (const Case& test : group.cases) {
    if (test.script) {
      scripts.push_back(cases.size());
    }
    cases.push_back(test.name);
    parameters.push_back(parameters_of(test));
  }
  return {{"name", group.name}, {"summary", group.summary}, {"rules", rules},
          {"cases", cases},     {"parameters", parameters}, {"scripts", scripts}};
}

// A case that is in no catalog: a script that is being shrunk, or a fresh sequence.
Case case_on_request(const json& request) {
  if (request.contains("script")) {
    sequences::Script script =
        sequences::parse_script(request.at("script").get<std::string>(), "the script");
    return script_case({script.api, "script"}, [script] { return script; });
  }
  const std::string name = request.at("case");
  return explored_case(name.substr(name.find('.') + 1),
                       request.value("without", std::set<std::string>()));
}

// Registers a group when it is first asked for, since a worker is replaced after every crash.
class ListedCases {
 public:
  using Found = std::pair<const Group*, const Case*>;

  ListedCases(AddCases add_cases, const Options& options)
      : add_cases_(std::move(add_cases)), registry_(load_format_table(options.formats_csv), {}) {}

  Found find(const std::string& name) {
    const std::string wanted = name.substr(0, name.find('.'));
    if (groups_.insert(wanted).second) {
      registry_.want(wanted);
      add_cases_(registry_);
      for (const Group& group : registry_.groups()) {
        for (std::size_t i = 0; group.name == wanted && i < group.cases.size(); ++i) {
          cases_.try_emplace(group.full_name(group.cases[i]), &group, &group.cases[i]);
        }
      }
    }
    const auto found = cases_.find(name);
    if (found == cases_.end()) {
      throw CannotRun(fmt::format("no case is named '{}'", name));
    }
    return found->second;
  }

 private:
  AddCases add_cases_;
  Registry registry_;
  std::set<std::string> groups_;
  std::unordered_map<std::string, Found> cases_;
};

json operations_json() {
  json all = json::object();
  for (const sequences::Operation& operation : sequences::operations()) {
    all[operation.name]["commands"] = operation.commands;
    json& arguments = all[operation.name]["arguments"] = json::array();
    if (operation.source != sequences::Operand::none) {
      arguments.push_back("from");
    }
    for (std::size_t i = 0; i < sequences::kArgNames.size(); ++i) {
      const auto arg = static_cast<sequences::Arg>(i);
      if (operation.arguments.has(arg) && arg != sequences::Arg::states) {
        arguments.push_back(sequences::kArgNames.at(i));
      }
    }
    if (operation.family != nullptr) {
      for (const twins::State& state : operation.family->states) {
        arguments.push_back(state.name);
      }
    }
  }
  return all;
}

}  // namespace

int print_catalog(const Registry& registry) {
  json catalog{
      {"formats", json::object()}, {"groups", json::array()}, {"operations", operations_json()}};
  for (const Format& format : registry.formats()) {
    catalog["formats"][format.name] = format.gl.name;
  }
  for (const YuvFormat& format : registry.formats().yuv) {
    catalog["formats"][format.name] = "";
  }
  for (const Group& group : registry.groups()) {
    catalog["groups"].push_back(group_json(group));
  }
  send(STDOUT_FILENO, catalog);
  return 0;
}

int identify_cl([[maybe_unused]] const Options& options) {
  json devices = json::array();
#if INTEROP_HAS_OPENCL
  Rig rig(options.rig);
  for (const cl::Device* device : usable_cl_devices(rig)) {
    devices.push_back(identity_json(device->identify()));
    devices.back()["libraries"] = libraries_json();
  }
#endif
  send(STDOUT_FILENO, devices);
  return 0;
}

int run_worker(const AddCases& add_cases, const Options& options) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);  // a stuck worker must not outlive a killed runner
  fcntl(options.report_fd, F_SETFD, FD_CLOEXEC);
  dup2(options.requests_fd, STDIN_FILENO);
  ListedCases listed(add_cases, options);
  const Group on_request{.name = "explore"};
  const BacktraceOnSignal backtraces;
  int steps_fd = -1;
  RigOptions rig = options.rig;
  rig.on_step = [&](std::string_view step) {
    leave_step(steps_fd, step);
    trace::note(step);
  };
  rig.on_activity = [&](const Activity& now) { leave_step(steps_fd, dump(as_json(now))); };
  Executor executor(rig);
  send(options.report_fd, rig_json(executor.rig()));

  for (std::string line; std::getline(std::cin, line);) {
    const json request = json::parse(line);
    if (request.contains("repair")) {
      send(options.report_fd,
           {{"script",
             to_string(sequences::repair_script(request.at("repair").get<std::string>()))}});
      continue;
    }
    const std::string name = request.value("case", "");
    std::optional<Case> unlisted;
    const auto [group, test] =
        name.empty() || name.starts_with(on_request.name + '.')
            ? ListedCases::Found(&on_request, &unlisted.emplace(case_on_request(request)))
            : listed.find(name);
    if (request.value("show", false)) {
      send(options.report_fd, {{"script", test->script ? test->script() : ""}});
      continue;
    }
    steps_fd = request.value("steps", -1);
    executor.list_calls_on(request.value("calls", -1));
    const bool with_pictures = request.value("pictures", false);
    const Outcome outcome =
        request.contains("script")
            ? executor.run_without_control(*test)
            : executor.run(*group, *test, [&](const Outcome& so_far) {
                if (request.value("provisional", false)) {
                  send(options.report_fd, {{"provisional", outcome_json(so_far, with_pictures)}});
                }
              });
    std::fflush(stdout);
    send(options.report_fd, outcome_json(outcome, with_pictures));
    if (outcome.spent) {
      std::_Exit(1);  // destroying a stuck device could hang
    }
  }
  return 0;
}

}  // namespace interop
