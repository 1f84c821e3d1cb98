// cl_khr_semaphore and cl_khr_external_semaphore, which PoCL lacks.
#include "cl_layer.h"

// NOLINTNEXTLINE(bugprone-reserved-identifier, readability-identifier-naming): OpenCL's name
struct _cl_semaphore_khr {
  cl_context context;
  std::shared_ptr<emulated::Payload> payload;
  cl_ulong exported_as;
  bool from_sync_fd;
};

namespace emulated::cl {
namespace {

cl_int open_payload(cl_context context, std::map<cl_ulong, cl_ulong> given,
                    std::shared_ptr<Payload>& payload) {
  const auto list = given.extract(khr::kSemaphoreDevices);
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the list holds handles as numbers
  if (list && !is_in(context, reinterpret_cast<cl_device_id>(list.mapped()))) {
    return CL_INVALID_DEVICE;
  }
  if (given.erase(khr::kSemaphoreType) == 0) {
    return CL_INVALID_VALUE;
  }
  given.erase(khr::kSemaphoreExports);
  if (given.empty()) {
    payload = std::make_shared<Payload>(false, 0);
  } else if (const auto [type, fd] = *given.begin();
             given.size() == 1 &&
             (type == khr::kSemaphoreOpaqueFd || type == khr::kSemaphoreSyncFd)) {
    payload = Payload::adopt(static_cast<int>(fd), type == khr::kSemaphoreSyncFd);
  }
  return payload ? CL_SUCCESS : CL_INVALID_PROPERTY;
}

khr::SemaphoreHandle create_semaphore(cl_context context, const cl_ulong* properties,
                                      cl_int* error_out) {
  auto given = read_properties(properties);
  std::shared_ptr<Payload> payload;
  const cl_int error = given ? open_payload(context, *given, payload) : CL_INVALID_PROPERTY;
  if (error_out != nullptr) {
    *error_out = error;
  }
  return payload ? new _cl_semaphore_khr{context, payload, (*given)[khr::kSemaphoreExports],
                                         given->contains(khr::kSemaphoreSyncFd)}
                 : nullptr;
}

cl_int reimport_sync_fd(khr::SemaphoreHandle semaphore, cl_ulong* /*properties*/, int fd) {
  if (semaphore == nullptr || !semaphore->from_sync_fd) {
    return khr::kInvalidSemaphore;
  }
  auto payload = Payload::adopt(fd, true);
  if (!payload) {
    return CL_INVALID_VALUE;
  }
  semaphore->payload = std::move(payload);
  return CL_SUCCESS;
}

cl_int release_semaphore(khr::SemaphoreHandle semaphore) {
  delete semaphore;
  return CL_SUCCESS;
}

template <bool Wait>
cl_int enqueue(cl_command_queue queue, cl_uint count, const khr::SemaphoreHandle* semaphores,
               const cl_ulong* /*payloads*/, cl_uint /*waits*/, const cl_event* /*events*/,
               cl_event* /*event*/) {
  Job job;
  for (khr::SemaphoreHandle semaphore : std::span(semaphores, count)) {
    if (semaphore == nullptr) {
      return khr::kInvalidSemaphore;
    }
    (Wait ? job.waits : job.signals).push_back({semaphore->payload});
  }
  if (count == 0) {
    return CL_INVALID_VALUE;
  }
  if (!Wait) {
    below().clFinish(queue);  // the scheduler does not see PoCL's work on ordinary objects
  }
  const auto held = lock();
  Queue& state = the<Layer>().queues[queue];
  const std::uint64_t ticket = state.stream->push(std::move(job));
  state.last_wait = Wait ? ticket : state.last_wait;
  return CL_SUCCESS;
}

cl_int export_semaphore(khr::SemaphoreHandle semaphore, cl_device_id /*device*/, cl_uint type,
                        std::size_t size, void* value, std::size_t* size_out) {
  if (type != semaphore->exported_as) {
    return CL_INVALID_VALUE;
  }
  const std::array fd{Payload::give(semaphore->payload, type == khr::kSemaphoreSyncFd).release()};
  return answer(std::as_bytes(std::span(fd)), size, value, size_out);
}

cl_int semaphore_info(khr::SemaphoreHandle semaphore, cl_uint name, std::size_t size, void* value,
                      std::size_t* size_out) {
  const auto with = [&](auto one) {
    return answer(std::as_bytes(std::span(&one, 1)), size, value, size_out);
  };
  switch (name) {
    case khr::kSemaphoreType:
      return with(khr::kBinarySemaphore);
    case khr::kSemaphoreContext:
      return with(semaphore->context);
    case khr::kSemaphorePayload:
      return with(cl_ulong{semaphore->payload->value()});
    default:
      return CL_INVALID_VALUE;
  }
}

}  // namespace

std::span<const Hook> semaphore_extension() {
  static const std::array kHooks{
      Hook{"clCreateSemaphoreWithPropertiesKHR", reinterpret_cast<void*>(&create_semaphore)},
      Hook{"clReImportSemaphoreSyncFdKHR", reinterpret_cast<void*>(&reimport_sync_fd)},
      Hook{"clReleaseSemaphoreKHR", reinterpret_cast<void*>(&release_semaphore)},
      Hook{"clEnqueueWaitSemaphoresKHR", reinterpret_cast<void*>(&enqueue<true>)},
      Hook{"clEnqueueSignalSemaphoresKHR", reinterpret_cast<void*>(&enqueue<false>)},
      Hook{"clGetSemaphoreHandleForTypeKHR", reinterpret_cast<void*>(&export_semaphore)},
      Hook{"clGetSemaphoreInfoKHR", reinterpret_cast<void*>(&semaphore_info)}};
  return kHooks;
}

}  // namespace emulated::cl
