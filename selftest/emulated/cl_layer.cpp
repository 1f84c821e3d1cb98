// The layer's place in the loader's chain, and what the emulated OpenCL device says of itself.
#include "cl_layer.h"

#include <CL/cl_layer.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "planted.h"
#include "vulkan_layer.h"

namespace emulated::cl {
namespace {

constexpr std::array kExtensions{"cl_khr_device_uuid",
                                 "cl_khr_external_memory",
                                 "cl_khr_external_memory_opaque_fd",
                                 "cl_khr_semaphore",
                                 "cl_khr_external_semaphore",
                                 "cl_khr_external_semaphore_opaque_fd",
                                 "cl_khr_external_semaphore_sync_fd"};
constexpr std::array kMemoryHandles{khr::kMemoryOpaqueFd};
constexpr std::array kSemaphoreHandles{khr::kSemaphoreOpaqueFd, khr::kSemaphoreSyncFd};
constexpr std::array kSemaphoreTypes{khr::kBinarySemaphore};

template <typename Element>
std::vector<Element> ask_below(cl_device_id device, cl_uint name) {
  std::size_t bytes = 0;
  below().clGetDeviceInfo(device, name, 0, nullptr, &bytes);
  std::vector<Element> values(bytes / sizeof(Element));
  below().clGetDeviceInfo(device, name, bytes, values.data(), nullptr);
  return values;
}

VkPhysicalDeviceIDProperties vulkan_ids() {
  VkPhysicalDeviceIDProperties ids{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ID_PROPERTIES};
  VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &ids};
  if (vulkan::physical_device() != VK_NULL_HANDLE) {
    NEXT(vkGetPhysicalDeviceProperties2)(vulkan::physical_device(), &properties);
  }
  return ids;
}

cl_int device_info(cl_device_id device, cl_device_info name, std::size_t size, void* value,
                   std::size_t* size_out) {
  const auto with = [&](const auto& values) {
    return answer(std::as_bytes(std::span(values)), size, value, size_out);
  };
  switch (name) {
    case CL_DEVICE_NAME:
      return with(fmt::format("emulated GPU over {}", ask_below<char>(device, name).data()) + '\0');
    case CL_DEVICE_EXTENSIONS:
      return with(
          fmt::format("{} {}", ask_below<char>(device, name).data(), fmt::join(kExtensions, " ")) +
          '\0');
    case CL_DEVICE_EXTENSIONS_WITH_VERSION: {
      auto all = ask_below<cl_name_version>(device, name);
      for (const std::string_view extension : kExtensions) {
        extension.copy(all.emplace_back(cl_name_version{CL_MAKE_VERSION(1, 0, 0)}).name,
                       CL_NAME_VERSION_MAX_NAME_SIZE - 1);
      }
      return with(all);
    }
    case khr::kDeviceUuid:
      return with(vulkan_ids().deviceUUID);
    case khr::kDriverUuid:
      return with(vulkan_ids().driverUUID);
    case khr::kDeviceMemoryImports:
      return with(kMemoryHandles);
    case khr::kDeviceAssumesLinear:
      return answer({}, size, value, size_out);
    case khr::kDeviceSemaphoreTypes:
      return with(kSemaphoreTypes);
    case khr::kDeviceSemaphoreImports:
    case khr::kDeviceSemaphoreExports:
      return with(kSemaphoreHandles);
    default:
      return below().clGetDeviceInfo(device, name, size, value, size_out);
  }
}

cl_int platform_info(cl_platform_id platform, cl_platform_info name, std::size_t size, void* value,
                     std::size_t* size_out) {
  return name == khr::kPlatformMemoryImports
             ? answer(std::as_bytes(std::span(kMemoryHandles)), size, value, size_out)
             : below().clGetPlatformInfo(platform, name, size, value, size_out);
}

void* extension_function(cl_platform_id platform, const char* name) {
  for (const auto hooks : {memory_extension(), semaphore_extension()}) {
    if (void* hook = find_hook(hooks, name)) {
      return planted::intercept(name, hook);
    }
  }
  return below().clGetExtensionFunctionAddressForPlatform(platform, name);
}

}  // namespace

cl_int answer(std::span<const std::byte> bytes, std::size_t size, void* value,
              std::size_t* size_out) {
  if (value != nullptr && size < bytes.size()) {
    return CL_INVALID_VALUE;
  }
  if (value != nullptr) {
    std::ranges::copy(bytes, static_cast<std::byte*>(value));
  }
  if (size_out != nullptr) {
    *size_out = bytes.size();
  }
  return CL_SUCCESS;
}

bool is_in(cl_context context, cl_device_id device) {
  std::array<cl_device_id, 8> devices{};
  below().clGetContextInfo(context, CL_CONTEXT_DEVICES, sizeof devices, devices.data(), nullptr);
  return device != nullptr && std::ranges::count(devices, device) != 0;
}

std::optional<std::map<cl_ulong, cl_ulong>> read_properties(const cl_ulong* properties) {
  std::map<cl_ulong, cl_ulong> found;
  while (properties != nullptr && *properties != 0) {
    const cl_ulong name = *properties++;
    if (!found.emplace(name, *properties).second) {
      return std::nullopt;
    }
    const bool list = name == khr::kMemoryDevices || name == khr::kSemaphoreDevices ||
                      name == khr::kSemaphoreExports;
    while (*properties++ != 0 && list) {
    }
  }
  return found;
}

}  // namespace emulated::cl

extern "C" {

__attribute__((visibility("default"))) cl_int clGetLayerInfo(cl_layer_info param_name,
                                                             size_t param_value_size,
                                                             void* param_value,
                                                             size_t* param_value_size_ret) {
  static constexpr std::array<cl_layer_api_version, 1> kVersion{CL_LAYER_API_VERSION_100};
  return param_name == CL_LAYER_API_VERSION
             ? emulated::cl::answer(std::as_bytes(std::span(kVersion)), param_value_size,
                                    param_value, param_value_size_ret)
             : CL_INVALID_VALUE;
}

__attribute__((visibility("default"))) cl_int clInitLayer(
    cl_uint num_entries, const cl_icd_dispatch* target_dispatch, cl_uint* num_entries_ret,
    const cl_icd_dispatch** layer_dispatch_ret) {
  using namespace emulated::cl;
  auto& layer = emulated::the<Layer>();
  layer.below = target_dispatch;
  layer.own.clGetDeviceInfo = device_info;
  layer.own.clGetPlatformInfo = platform_info;
  layer.own.clGetExtensionFunctionAddressForPlatform = extension_function;
  hook_memory(layer.own);
  plant_faults(layer.own);
  *num_entries_ret = std::min<cl_uint>(num_entries, sizeof layer.own / sizeof(void*));
  *layer_dispatch_ret = &layer.own;
  return CL_SUCCESS;
}
}
