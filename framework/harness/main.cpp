#include <fmt/format.h>
#include <malloc.h>

#include "harness/protocols.h"
#include "harness/script_cases.h"
#include "trace/hooks.h"

namespace interop {
namespace {

// glibc learns to serve blocks of up to 32 MiB from its heap, where drivers' small and lasting
// allocations then pin them.
void give_large_blocks_back() {
#ifdef M_MMAP_THRESHOLD
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  mallopt(M_TRIM_THRESHOLD, 16 << 20);
#endif
}

int run(std::span<char*> arguments) {
  give_large_blocks_back();
  const Options options = parse_options(arguments);
  if (options.mode == Options::Mode::help) {
    fmt::print("{}", usage());
    return 0;
  }
  if (options.trace) {
    trace::install();
  }
  if (options.mode == Options::Mode::identify_cl) {
    return identify_cl(options);
  }
  if (options.mode == Options::Mode::list_devices) {
    fmt::print("{}", Rig::list_devices(options.rig).describe());
    return 0;
  }
  const auto add_cases = [&](Registry& registry) {
    options.replays.empty() ? add_all_cases(registry) : add_replays(registry, options.replays);
  };
  if (options.mode == Options::Mode::gtest) {
    return run_gtest(add_cases, options, arguments);
  }
  if (options.mode == Options::Mode::worker) {
    return run_worker(add_cases, options);
  }
  // A second process needs only its case. Elsewhere that name is empty, which selects them all.
  Registry registry(load_format_table(options.formats_csv), {options.peer_case});
  add_cases(registry);
  switch (options.mode) {
    case Options::Mode::catalog:
      return print_catalog(registry);
    case Options::Mode::piglit:
      return run_piglit(registry, options);
    default:
      return run_peer(registry, options);
  }
}

}  // namespace
}  // namespace interop

// Exits only with 0 or 1, which is all that deqp-runner accepts of a GoogleTest binary.
int main(int argc, char** argv) {
  try {
    return interop::run({argv, static_cast<std::size_t>(argc)});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
