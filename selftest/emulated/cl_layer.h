// The OpenCL layer's state, and its way down to PoCL.
#pragma once

#include "cl/api.h"
// After our own header, which chooses the version.
#include <CL/cl_icd.h>

#include <map>

#include "process.h"
#include "shadow.h"

namespace emulated::cl {

namespace khr = interop::cl;

struct Imported {
  std::shared_ptr<Shadow> shadow;
  bool acquired = false;
};

struct Queue {
  std::shared_ptr<Stream> stream = Stream::create();
  std::uint64_t last_wait = 0;  // a ticket of the stream
};

struct Layer {
  const cl_icd_dispatch* below = nullptr;
  cl_icd_dispatch own{};
  std::map<cl_mem, Imported> imports;
  std::map<cl_command_queue, Queue> queues;
};

inline const cl_icd_dispatch& below() {
  return *the<Layer>().below;
}

// CL_INVALID_OPERATION if a rule has been broken.
inline cl_int verdict() {
  return take_complaint().empty() ? CL_SUCCESS : CL_INVALID_OPERATION;
}

// Answers a query as the clGet*Info functions do.
cl_int answer(std::span<const std::byte> bytes, std::size_t size, void* value,
              std::size_t* size_out);
bool is_in(cl_context context, cl_device_id device);

// A list of properties by name. A list of devices or handle types gives its first element.
// Nothing, if a name stands twice.
std::optional<std::map<cl_ulong, cl_ulong>> read_properties(const cl_ulong* properties);

void hook_memory(cl_icd_dispatch& dispatch);
void plant_faults(cl_icd_dispatch& dispatch);
std::span<const Hook> memory_extension();
std::span<const Hook> semaphore_extension();

}  // namespace emulated::cl
