// Driver faults that $INTEROP_PLANT plants, one at a time. docs/planted-faults.md is the map.
#pragma once

#include <vector>

#include "process.h"
#include "shadow.h"

namespace emulated::planted {

// An object's bytes on their way into a shadow or out of it.
struct Crossing {
  Importer importer;
  bool inward;
  const Resident& resident;
  const Ledger& ledger;
  std::span<std::byte> home;  // the object in Vulkan's allocation
  std::span<std::byte> shadow;
  std::span<std::byte> bytes{};  // what will arrive
};

// A fault damages bytes as they cross, or stands before some of the stack's entry points.
struct Fault {
  std::string_view name;
  std::vector<Hook> hooks{};
  void (*damage)(const Crossing&) = nullptr;
};

std::vector<Fault> byte_faults();
std::vector<Fault> gl_faults();
std::vector<Fault> fence_faults();
std::vector<Fault> gl_freedoms();
std::vector<Fault> vulkan_faults();
std::vector<Fault> regressions();
std::vector<Fault> device_faults();
std::vector<Fault> cl_faults();
std::vector<Fault> history_faults();
std::vector<Fault> ordering_faults();
std::vector<Fault> signal_faults();
std::vector<Fault> creation_faults();
std::vector<Fault> command_faults();

// Copies `from` to the crossing's destination.
void carry(Crossing crossing, std::span<const std::byte> from);
// What the application gets for an entry point: `sound`, unless the planted fault has a hook.
void* intercept(std::string_view name, void* sound);

// For the faults themselves.
void* sound_function(std::string_view name);
#define SOUND(name) reinterpret_cast<decltype(&(name))>(::emulated::planted::sound_function(#name))
// True at every `period`th call in this process.
bool every(unsigned period);
// Records that the fault has just had an effect, by creating the file $INTEROP_PLANT_STRUCK.
// Returns true, so that it can end a condition.
bool strike();
// As every(), but counts on through the processes that have the same $INTEROP_PLANT_STRUCK. It is
// true at the first call.
bool every_across_processes(unsigned period);
void leak_descriptor();

}  // namespace emulated::planted
