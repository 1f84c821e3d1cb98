#pragma once

#include "base/fd.h"
#include "cl/device.h"

namespace interop::cl {

// Whether the device imports semaphores of that handle type. require_semaphores() skips the case if
// not.
bool imports_semaphores(const Device& device, cl_uint handle_type);
void require_semaphores(const Device& device, cl_uint handle_type);

class Semaphore {
 public:
  // With exactly these properties. Check `error` after it.
  Semaphore(Device& device, Properties properties);
  // Takes the descriptor.
  static Semaphore imported(Device& device, cl_uint handle_type, UniqueFd fd);
  static Semaphore exportable(Device& device, cl_uint handle_type);

  // For one that was imported from a sync fd. Takes the descriptor.
  void reimport(UniqueFd fd) const;

  // These enqueue, by default in the device's queue.
  void wait() const { wait(device->queue()); }
  void wait(cl_command_queue queue) const { use("clEnqueueWaitSemaphoresKHR", queue); }
  void signal() const { use("clEnqueueSignalSemaphoresKHR", device->queue()); }
  [[nodiscard]] UniqueFd export_fd(cl_uint handle_type) const;

  Device* device;
  cl_int error = CL_SUCCESS;
  Owned<SemaphoreHandle> handle{nullptr, nullptr};

 private:
  void use(const char* command, cl_command_queue queue) const;
};

}  // namespace interop::cl
