// Planted faults in OpenCL's entry points.
#include <algorithm>

#include "cl_layer.h"
#include "planted.h"

namespace emulated::cl {
namespace {

cl_mem import_and_leak(cl_context context, const cl_ulong* properties, cl_mem_flags flags,
                       std::size_t size, void* host, cl_int* error) {
  planted::leak_descriptor();
  return SOUND(clCreateBufferWithProperties)(context, properties, flags, size, host, error);
}

cl_mem import_silently(cl_context context, const cl_ulong* properties, cl_mem_flags flags,
                       std::size_t size, void* host, cl_int* error) {
  if (error != nullptr) {
    *error = CL_SUCCESS;
  }
  return SOUND(clCreateBufferWithProperties)(context, properties, flags, size, host, nullptr);
}

cl_int wipe_and_release(cl_mem object) {
  const auto held = lock();
  if (const auto found = the<Layer>().imports.find(object); found != the<Layer>().imports.end()) {
    std::ranges::fill(found->second.shadow->home(), std::byte{});
  }
  return SOUND(clReleaseMemObject)(object);
}

void keep_images_mirrored(const planted::Crossing& at) {
  if (at.importer == Importer::cl && at.resident.is_image()) {
    std::ranges::reverse(at.bytes);
  }
}

cl_mem need_more_bytes(cl_context /*context*/, const cl_ulong* /*properties*/,
                       cl_mem_flags /*flags*/, const cl_image_format* /*format*/,
                       const cl_image_desc* /*description*/, void* /*host*/, cl_int* error) {
  planted::strike();
  *error = CL_INVALID_IMAGE_SIZE;
  return nullptr;
}

cl_mem need_more_bytes_if_optimal(cl_context context, const cl_ulong* properties,
                                  cl_mem_flags flags, const cl_image_format* format,
                                  const cl_image_desc* description, void* host, cl_int* error) {
  return (description->image_row_pitch == 0 ? need_more_bytes : SOUND(clCreateImageWithProperties))(
      context, properties, flags, format, description, host, error);
}

void keep_images_private(const planted::Crossing& at) {
  if (at.importer == Importer::cl && at.resident.is_image()) {
    std::ranges::copy(at.inward ? at.shadow : at.home, at.bytes.begin());
  }
}

cl_int list_no_handle_type(cl_device_id device, cl_device_info name, std::size_t size, void* value,
                           std::size_t* size_out) {
  return name == khr::kDeviceMemoryImports
             ? answer({}, size, value, size_out)
             : SOUND(clGetDeviceInfo)(device, name, size, value, size_out);
}

cl_int flip_device_uuid(cl_device_id device, cl_device_info name, std::size_t size, void* value,
                        std::size_t* size_out) {
  const cl_int result = SOUND(clGetDeviceInfo)(device, name, size, value, size_out);
  if (name == khr::kDeviceUuid && value != nullptr) {
    *static_cast<std::byte*>(value) ^= std::byte{1};
  }
  return result;
}

template <typename Function>
void offer(std::string_view name, Function*& entry) {
  entry = reinterpret_cast<Function*>(planted::intercept(name, reinterpret_cast<void*>(entry)));
}

}  // namespace

void plant_faults(cl_icd_dispatch& dispatch) {
  offer("clCreateBufferWithProperties", dispatch.clCreateBufferWithProperties);
  offer("clCreateImageWithProperties", dispatch.clCreateImageWithProperties);
  offer("clGetDeviceInfo", dispatch.clGetDeviceInfo);
  offer("clReleaseMemObject", dispatch.clReleaseMemObject);
}

}  // namespace emulated::cl

std::vector<emulated::planted::Fault> emulated::planted::cl_faults() {
  using namespace cl;
  return {
      {"cl-import-leaks-fd",
       {{"clCreateBufferWithProperties", reinterpret_cast<void*>(&import_and_leak)}}},
      {"cl-bad-import-silent",
       {{"clCreateBufferWithProperties", reinterpret_cast<void*>(&import_silently)}}},
      {"cl-release-wipes-memory",
       {{"clReleaseMemObject", reinterpret_cast<void*>(&wipe_and_release)}}},
      {"cl-own-image-layout", {}, keep_images_mirrored},
      {"cl-larger-image-layout",
       {{"clCreateImageWithProperties", reinterpret_cast<void*>(&need_more_bytes)}}},
      {"cl-larger-optimal-layout",
       {{"clCreateImageWithProperties", reinterpret_cast<void*>(&need_more_bytes_if_optimal)}}},
      {"cl-images-not-shared", {}, keep_images_private},
      {"cl-no-handle-type", {{"clGetDeviceInfo", reinterpret_cast<void*>(&list_no_handle_type)}}},
      {"cl-device-uuid-one-bit", {{"clGetDeviceInfo", reinterpret_cast<void*>(&flip_device_uuid)}}},
      {"cl-semaphore-info-missing", {{"clGetSemaphoreInfoKHR", nullptr}}}};
}
