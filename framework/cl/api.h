// OpenCL's entry points, loaded at run time, and the final versions of its sharing extensions.
// Some distributions' headers hold the provisional ones, whose names and values differ.
#pragma once

#define CL_TARGET_OPENCL_VERSION 300
#include <CL/cl.h>

#include <vector>

struct _cl_semaphore_khr;  // NOLINT(bugprone-reserved-identifier): OpenCL's name

namespace interop::cl {

using SemaphoreHandle = _cl_semaphore_khr*;
using Properties = std::vector<cl_ulong>;

inline constexpr cl_uint kDeviceUuid = 0x106A;
inline constexpr cl_uint kDriverUuid = 0x106B;

inline constexpr cl_uint kPlatformMemoryImports = 0x2044;
inline constexpr cl_uint kDeviceMemoryImports = 0x204F;
inline constexpr cl_uint kDeviceAssumesLinear = 0x2052;
inline constexpr cl_uint kMemoryDevices = 0x2051;
inline constexpr cl_uint kMemoryOpaqueFd = 0x2060;
inline constexpr cl_uint kMemoryDmaBuf = 0x2067;

inline constexpr cl_uint kDeviceSemaphoreTypes = 0x204C;
inline constexpr cl_uint kDeviceSemaphoreImports = 0x204D;
inline constexpr cl_uint kDeviceSemaphoreExports = 0x204E;
inline constexpr cl_uint kSemaphoreContext = 0x2039;
inline constexpr cl_uint kSemaphorePayload = 0x203C;
inline constexpr cl_uint kSemaphoreType = 0x203D;
inline constexpr cl_uint kSemaphoreExports = 0x203F;
inline constexpr cl_uint kSemaphoreDevices = 0x2053;
inline constexpr cl_uint kSemaphoreOpaqueFd = 0x2055;
inline constexpr cl_uint kSemaphoreSyncFd = 0x2058;
inline constexpr cl_uint kBinarySemaphore = 1;
inline constexpr cl_int kInvalidSemaphore = -1142;

using TransferObjects = cl_int(cl_command_queue, cl_uint, const cl_mem*, cl_uint, const cl_event*,
                               cl_event*);
using CreateSemaphore = SemaphoreHandle(cl_context, const cl_ulong*, cl_int*);
using UseSemaphores = cl_int(cl_command_queue, cl_uint, const SemaphoreHandle*, const cl_ulong*,
                             cl_uint, const cl_event*, cl_event*);
using GetSemaphoreInfo = cl_int(SemaphoreHandle, cl_uint, size_t, void*, size_t*);
using ExportSemaphore = cl_int(SemaphoreHandle, cl_device_id, cl_uint, size_t, void*, size_t*);
using ReimportSemaphore = cl_int(SemaphoreHandle, cl_ulong*, int);
using ReleaseSemaphore = cl_int(SemaphoreHandle);

// Skips the case if the loader or the function is missing.
void* core_function(const char* name);

}  // namespace interop::cl

#define OPENCL(name) reinterpret_cast<decltype(&(name))>(::interop::cl::core_function(#name))
