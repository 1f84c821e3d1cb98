#include "harness/options.h"

#include <filesystem>

#include "base/errors.h"
#include "base/text.h"
#include "trace/listing.h"

namespace interop {
namespace {

// Beside the program in a build folder, and under share/ once installed.
std::string default_table() {
  const std::filesystem::path folder =
      std::filesystem::read_symlink("/proc/self/exe").parent_path();
  const std::filesystem::path beside = folder / "formats.csv";
  return std::filesystem::exists(beside) ? beside
                                         : folder.parent_path() / "share/interop-suite/formats.csv";
}

// The arguments, with "--name=value" and "--name value" read alike.
class Words {
 public:
  explicit Words(std::span<char*> arguments) : rest_(arguments.subspan(1)) {}

  bool advance() {
    if (attached_) {
      throw CannotRun(fmt::format("{} takes no value", name_));
    }
    if (rest_.empty()) {
      return false;
    }
    name_ = take();
    const std::size_t equals = name_.find('=');
    if (name_.starts_with("--") && !name_.starts_with("--gtest_") &&
        equals != std::string_view::npos) {
      attached_ = name_.substr(equals + 1);
      name_ = name_.substr(0, equals);
    }
    return true;
  }

  [[nodiscard]] std::string_view name() const { return name_; }

  std::string value() {
    if (!attached_ && rest_.empty()) {
      throw CannotRun(fmt::format("{} needs a value", name_));
    }
    const std::string_view text = attached_ ? *attached_ : take();
    attached_.reset();
    return std::string(text);
  }

  unsigned number() {
    const std::string text = value();
    const auto parsed = parse_unsigned(text);
    if (!parsed) {
      throw CannotRun(fmt::format("{} needs a number, not '{}'", name_, text));
    }
    return *parsed;
  }

 private:
  std::string_view take() {
    const std::string_view word = rest_.front();
    rest_ = rest_.subspan(1);
    return word;
  }

  std::span<char*> rest_;
  std::string_view name_;
  std::optional<std::string_view> attached_;
};

int gles_version_from(std::string_view text) {
  if (text != "3.0" && text != "3.1") {
    throw CannotRun(fmt::format("--gles-version takes 3.0 or 3.1, not '{}'", text));
  }
  return text == "3.0" ? 30 : 31;
}

// The options that shape a case's run, whatever the protocol.
bool read_run_option(Words& words, Options& options) {
  const std::string_view name = words.name();
  std::optional<std::string> value;
  if (name == "--formats-csv") {
    value = options.formats_csv = words.value();
  } else if (name == "--replay") {
    value = options.replays.emplace_back(words.value());
  } else if (name == "--device") {
    value = options.rig.device = words.value();
  } else if (name == "--frames") {
    options.rig.frames = std::max(words.number(), 1U);
    value = std::to_string(options.rig.frames);
  } else if (name == "--gles-version") {
    value = words.value();
    options.rig.gles_version = gles_version_from(*value);
  } else if (name == "--validate") {
    options.rig.validate = true;
  } else if (name == "--fail-warnings") {
    options.fail_warnings = true;
  } else if (name == "--no-data") {
    options.rig.no_data = true;
  } else if (name == "--threaded-gl") {
    options.rig.threaded_gl = true;
  } else if (name == "--force-pair") {
    options.rig.force_pair = true;
  } else {
    return false;
  }
  options.rig.arguments.push_back(value ? fmt::format("{}={}", name, *value) : std::string(name));
  return true;
}

bool read_piglit_option(Words& words, Options& options) {
  const std::string_view name = words.name();
  if (name == "-subtest") {
    options.subtests.push_back(words.value());
  } else if (name == "-list-subtests") {
    options.list_subtests = true;
  } else if (!name.starts_with('-') && options.group.empty()) {
    options.group = name;
  } else if (name != "-auto" && name != "-fbo") {
    return false;
  }
  options.mode = Options::Mode::piglit;
  return true;
}

void read_mode_option(Words& words, Options& options) {
  const std::string_view name = words.name();
  if (name == "--help" || name == "-h") {
    options.mode = Options::Mode::help;
  } else if (name == "--catalog") {
    options.mode = Options::Mode::catalog;
  } else if (name == "--identify-cl") {
    options.mode = Options::Mode::identify_cl;
  } else if (name == "--list-devices") {
    options.mode = Options::Mode::list_devices;
  } else if (name == "--worker" || name == "--peer") {
    options.mode = name == "--peer" ? Options::Mode::peer : Options::Mode::worker;
    options.report_fd = static_cast<int>(words.number());
  } else if (name == "--requests") {
    options.requests_fd = static_cast<int>(words.number());
  } else if (name == "--trace") {
    options.trace = true;
    options.rig.on_step = trace::note;
  } else if (name == "--peer-case") {
    options.peer_case = words.value();
  } else if (name == "--peer-seed") {
    options.peer_seed = words.number();
  } else if (!name.starts_with("--gtest_")) {
    throw CannotRun(fmt::format("unknown option '{}'; see --help", name));
  }
}

}  // namespace

std::string_view usage() {
  return R"(Usage: interop-tests [OPTION...] [--gtest_filter=PATTERN] [--gtest_list_tests]
       interop-tests [OPTION...] [GROUP] -auto [-fbo] [-subtest NAME]... [-list-subtests]

  --formats-csv FILE   use another table of formats
  --replay PATH        in place of the suite, run a script or a folder of them
  --device ID          the pair with this index, UUID or part of a name
  --fail-warnings      fail a case that warns, which GoogleTest would show as OK
  --force-pair         also pair devices whose UUIDs are missing or differ
  --list-devices       show the pairs
  --frames N           frames of the fenced_cube workload (default: 800)
  --gles-version V     use nothing newer than GLES 3.0 or 3.1
  --no-data            make every call, but judge neither contents nor ordering
  --threaded-gl        let GL dispatch on a thread of its own, without debug output
  --trace              list each case's Vulkan, GL, EGL and OpenCL calls on standard error
  --validate           fail a case on any message of Khronos validation

For the runner:
  --identify-cl        print the OpenCL devices that cases would use, as JSON
  --catalog            print the formats, groups and cases as JSON
  --worker FD          run the cases named on standard input, and report on FD
  --requests FD        read them from FD, and leave standard input to a debugger
)";
}

Options parse_options(std::span<char*> arguments) {
  Options options{.formats_csv = default_table()};
  for (Words words(arguments); words.advance();) {
    if (!read_run_option(words, options) && !read_piglit_option(words, options)) {
      read_mode_option(words, options);
    }
  }
  return options;
}

}  // namespace interop
