// cl_khr_external_memory over PoCL: each import is an object with CL_MEM_USE_HOST_PTR in a shadow.
#include "cl_layer.h"

namespace emulated::cl {
namespace {

struct Arguments {
  std::map<cl_kernel, std::map<cl_uint, cl_mem>> of_kernel;
};

using Make = std::function<cl_mem(const Shadow&, cl_int*)>;

cl_int check_import(cl_context context, const std::map<cl_ulong, cl_ulong>& given,
                    cl_mem_flags flags, void* host) {
  if (!given.contains(khr::kMemoryOpaqueFd) ||
      given.size() != 1 + given.count(khr::kMemoryDevices)) {
    return CL_INVALID_PROPERTY;
  }
  if ((flags & (CL_MEM_USE_HOST_PTR | CL_MEM_ALLOC_HOST_PTR | CL_MEM_COPY_HOST_PTR)) != 0) {
    return CL_INVALID_VALUE;
  }
  if (host != nullptr) {
    return CL_INVALID_HOST_PTR;
  }
  // Real drivers need the list only in a context of several devices, but then they do.
  const bool listed = insist(given.contains(khr::kMemoryDevices), "missing-device-list",
                             "memory is imported without CL_MEM_DEVICE_HANDLE_LIST_KHR");
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the list holds handles as numbers
  return listed && !is_in(context, reinterpret_cast<cl_device_id>(given.at(khr::kMemoryDevices)))
             ? CL_INVALID_DEVICE
             : verdict();
}

cl_mem import(cl_context context, const cl_ulong* properties, cl_mem_flags flags, void* host,
              bool image, cl_int* error_out, const Make& make) {
  const auto held = lock();
  const auto given = read_properties(properties);
  cl_int error = given ? check_import(context, *given, flags, host) : CL_INVALID_PROPERTY;
  cl_mem object = nullptr;
  if (error == CL_SUCCESS) {
    const auto fd = static_cast<int>(given->at(khr::kMemoryOpaqueFd));
    const auto exported = Exported::open(fd);
    Resident* resident = exported ? exported->find(0, image) : nullptr;
    error = CL_INVALID_PROPERTY;
    if (resident != nullptr) {
      const auto shadow = std::make_shared<Shadow>(Importer::cl, exported, *resident);
      shadow->take_file();
      object = make(*shadow, &error);
      if (object != nullptr) {
        the<Layer>().imports[object] = {shadow};
        close(fd);
      }
    }
  }
  if (error_out != nullptr) {
    *error_out = error;
  }
  return object;
}

cl_mem create_buffer(cl_context context, const cl_ulong* properties, cl_mem_flags flags,
                     std::size_t size, void* host, cl_int* error) {
  return import(context, properties, flags, host, false, error,
                [&](const Shadow& shadow, cl_int* result) {
                  return below().clCreateBuffer(context, flags | CL_MEM_USE_HOST_PTR,
                                                std::min(size, shadow.bytes().size()),
                                                shadow.bytes().data(), result);
                });
}

cl_mem create_image(cl_context context, const cl_ulong* properties, cl_mem_flags flags,
                    const cl_image_format* format, const cl_image_desc* shape, void* host,
                    cl_int* error) {
  return import(
      context, properties, flags, host, true, error,
      [&](const Shadow& shadow, cl_int* result) -> cl_mem {
        const Resident& resident = shadow.resident();
        insist(shape->image_row_pitch ==
                   (resident.image.tiling == VK_IMAGE_TILING_LINEAR ? resident.row_pitch : 0),
               "wrong-pitch", "OpenCL is told a row pitch of {}, which is not the image's",
               shape->image_row_pitch);
        cl_image_desc laid_out = *shape;
        laid_out.image_row_pitch = resident.row_pitch;
        laid_out.image_slice_pitch =
            shape->image_type == CL_MEM_OBJECT_IMAGE2D ? 0 : resident.slice_pitch;
        *result = verdict();
        return *result != CL_SUCCESS
                   ? nullptr
                   : below().clCreateImage(context, flags | CL_MEM_USE_HOST_PTR, format, &laid_out,
                                           shadow.bytes().data(), result);
      });
}

cl_int release_object(cl_mem object) {
  const auto held = lock();
  const auto entry =
      the<Layer>().imports.extract(object);  // the suite never retains, and finishes first
  return below().clReleaseMemObject(object);
}

template <bool Acquire>
cl_int transfer(cl_command_queue queue, cl_uint count, const cl_mem* objects, cl_uint /*waits*/,
                const cl_event* /*events*/, cl_event* /*event*/) {
  if ((count == 0) != (objects == nullptr)) {
    return CL_INVALID_VALUE;
  }
  below().clFinish(queue);
  const auto held = lock();
  Queue& state = the<Layer>().queues[queue];
  for (cl_mem object : std::span(objects, count)) {
    const auto found = the<Layer>().imports.find(object);
    if (found == the<Layer>().imports.end()) {
      return CL_INVALID_MEM_OBJECT;
    }
    Imported& imported = found->second;
    if (insist(std::exchange(imported.acquired, Acquire) != Acquire, "unpaired-transfer",
               "an object is {} twice", Acquire ? "acquired" : "released")) {
      const std::uint64_t ticket =
          state.stream->push({.run = Acquire ? imported.shadow->take({})
                                             : imported.shadow->give(VK_IMAGE_LAYOUT_GENERAL)});
      state.last_wait = Acquire ? ticket : state.last_wait;
    }
  }
  return verdict();
}

void use(cl_command_queue queue, cl_mem object) {
  auto held = lock();
  const auto found = the<Layer>().imports.find(object);
  if (found != the<Layer>().imports.end() &&
      insist(found->second.acquired, "not-acquired",
             "OpenCL uses an object that it has not acquired")) {
    Queue& state = the<Layer>().queues[queue];
    held.unlock();
    state.stream->finish(state.last_wait);
    held.lock();
    found->second.shadow->use([&] { below().clFinish(queue); });
  }
}

template <typename Argument>
void use_argument(cl_command_queue queue, Argument argument) {
  if constexpr (std::is_same_v<Argument, cl_mem>) {
    use(queue, argument);
  } else if constexpr (std::is_same_v<Argument, cl_kernel>) {
    auto held = lock();
    const auto objects =
        the<Arguments>().of_kernel.extract(argument);  // the suite enqueues a kernel once
    held.unlock();
    for (const auto& [index, object] : objects ? objects.mapped() : std::map<cl_uint, cl_mem>{}) {
      use(queue, object);
    }
  }
}

template <auto Command>
void watch(cl_icd_dispatch& dispatch) {
  dispatch.*Command = [](cl_command_queue queue, auto... arguments) -> cl_int {
    (use_argument(queue, arguments), ...);
    const cl_int broken = verdict();
    return broken != CL_SUCCESS ? broken : (below().*Command)(queue, arguments...);
  };
}

cl_int set_argument(cl_kernel kernel, cl_uint index, std::size_t size, const void* value) {
  if (size == sizeof(cl_mem) && value != nullptr) {
    const auto held = lock();
    the<Arguments>().of_kernel[kernel][index] = *static_cast<const cl_mem*>(value);
  }
  return below().clSetKernelArg(kernel, index, size, value);
}

cl_int finish(cl_command_queue queue) {
  const cl_int result = below().clFinish(queue);
  auto held = lock();
  const auto stream = the<Layer>().queues[queue].stream;
  held.unlock();
  stream->finish_all();
  return result != CL_SUCCESS ? result : verdict();
}

}  // namespace

void hook_memory(cl_icd_dispatch& dispatch) {
  dispatch.clCreateBufferWithProperties = create_buffer;
  dispatch.clCreateImageWithProperties = create_image;
  dispatch.clReleaseMemObject = release_object;
  dispatch.clSetKernelArg = set_argument;
  dispatch.clFinish = finish;
  watch<&cl_icd_dispatch::clEnqueueNDRangeKernel>(dispatch);
  watch<&cl_icd_dispatch::clEnqueueCopyBuffer>(dispatch);
  watch<&cl_icd_dispatch::clEnqueueReadBuffer>(dispatch);
  watch<&cl_icd_dispatch::clEnqueueWriteBuffer>(dispatch);
  watch<&cl_icd_dispatch::clEnqueueReadImage>(dispatch);
  watch<&cl_icd_dispatch::clEnqueueWriteImage>(dispatch);
}

std::span<const Hook> memory_extension() {
  static const std::array kHooks{
      Hook{"clEnqueueAcquireExternalMemObjectsKHR", reinterpret_cast<void*>(&transfer<true>)},
      Hook{"clEnqueueReleaseExternalMemObjectsKHR", reinterpret_cast<void*>(&transfer<false>)}};
  return kHooks;
}

}  // namespace emulated::cl
