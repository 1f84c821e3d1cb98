// The ways in which the program is driven. Each returns the exit status.
#pragma once

#include <span>

#include "harness/options.h"
#include "harness/registry.h"

namespace interop {

// It makes its own registry, of the cases that its filter may select.
int run_gtest(const AddCases& add_cases, const Options& options, std::span<char*> arguments);

int run_piglit(const Registry& registry, const Options& options);

// The second process of a case: see interop/peer.h.
int run_peer(const Registry& registry, const Options& options);

// The runner's, in runner_protocol.cpp.
int identify_cl(const Options& options);
int print_catalog(const Registry& registry);
int run_worker(const AddCases& add_cases, const Options& options);

}  // namespace interop
