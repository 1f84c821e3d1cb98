#pragma once

#include <map>
#include <memory>
#include <string>

#include "base/errors.h"
#include "base/identity.h"
#include "cl/api.h"
#include "format/texels.h"

namespace interop::cl {

template <typename Handle>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, cl_int (*)(Handle)>;

// Fails the case unless `result` is `due`.
void expect_result(cl_int result, std::string_view action, cl_int due = CL_SUCCESS);

// A device, with a context and an in-order queue that are made on first use.
class Device {
 public:
  // Of all platforms. Skips the case without an OpenCL loader.
  static std::vector<std::shared_ptr<Device>> open_all();
  Device(cl_platform_id platform, cl_device_id id);

  [[nodiscard]] cl_platform_id platform() const { return platform_; }
  [[nodiscard]] cl_device_id id() const { return id_; }
  // Has no device UUID without cl_khr_device_uuid.
  [[nodiscard]] Identity identify() const;
  cl_context context();
  cl_command_queue queue();

  // Empty if the device does not know the query.
  template <typename Element>
  [[nodiscard]] std::vector<Element> info(cl_uint name) const {
    std::size_t bytes = 0;
    if (OPENCL(clGetDeviceInfo)(id_, name, 0, nullptr, &bytes) != CL_SUCCESS || bytes == 0) {
      return {};
    }
    std::vector<Element> values(bytes / sizeof(Element));
    expect_result(OPENCL(clGetDeviceInfo)(id_, name, bytes, values.data(), nullptr),
                  "clGetDeviceInfo");
    return values;
  }
  [[nodiscard]] bool lists(cl_uint query, cl_uint value) const;
  [[nodiscard]] bool has(std::string_view extension) const;
  // Whether it has version 1.0.0 or later of the extension. require_final() skips the case if not.
  [[nodiscard]] bool has_final(std::string_view extension) const;
  void require_final(std::string_view extension) const;

  template <typename Function>
  Function* extension_function(const char* name) const {
    void* address = OPENCL(clGetExtensionFunctionAddressForPlatform)(platform_, name);
    check(address != nullptr, "{} has no address, though its extension is listed", name);
    return reinterpret_cast<Function*>(address);
  }

  // Enqueues a kernel of shaders/cl/`file`, built with `options`, for each point of `extent`.
  template <typename... Arguments>
  void run(const char* file, const std::string& options, const char* name, Extent extent,
           const Arguments&... arguments) {
    const Owned<cl_kernel> made = kernel(file, options, name);
    cl_uint index = 0;
    // NOLINTNEXTLINE(bugprone-sizeof-expression): a memory object is passed as its handle
    (expect_result(OPENCL(clSetKernelArg)(made.get(), index++, sizeof arguments, &arguments),
                   "clSetKernelArg"),
     ...);
    enqueue(made.get(), extent);
  }
  void finish() { expect_result(OPENCL(clFinish)(queue()), "clFinish"); }

 private:
  [[nodiscard]] std::string text(cl_uint name) const;
  Owned<cl_kernel> kernel(const char* file, const std::string& options, const char* name);
  void enqueue(cl_kernel kernel, Extent extent);

  cl_platform_id platform_;
  cl_device_id id_;
  Owned<cl_context> context_{nullptr, nullptr};
  Owned<cl_command_queue> queue_{nullptr, nullptr};
  std::map<std::string, Owned<cl_program>> programs_;
};

}  // namespace interop::cl
