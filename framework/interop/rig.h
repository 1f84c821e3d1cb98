#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "gl/context.h"
#include "interop/pairing.h"
#include "vulkan/device.h"
#include "vulkan/instance.h"

namespace interop {

namespace cl {
class Device;
}  // namespace cl

struct RigOptions {
  std::string device;  // see Devices::choose()
  bool validate = false;
  unsigned frames = 800;  // of the long workload
  // The command line that gives another process the same drivers and cases.
  std::vector<std::string> arguments;
};

// The drivers under test. Starting them is slow, so one rig serves all the cases of a process.
class Rig {
 public:
  // Throws CannotRun if there is no such pair of devices.
  explicit Rig(const RigOptions& options);

  [[nodiscard]] const RigOptions& options() const { return options_; }
  [[nodiscard]] const Devices& devices() const { return devices_; }
  [[nodiscard]] const Identity& vulkan_identity() const { return devices_.vulkan[pair_.vulkan]; }
  [[nodiscard]] const Identity& gl_identity() const { return devices_.gl[pair_.gl]; }

  vulkan::Instance& instance() { return instance_; }
  vulkan::Device& vulkan() { return *vulkan_; }
  [[nodiscard]] const gl::Display& display() const { return *egl_.display; }
  // Desktop GL if the driver has it, and otherwise GLES.
  [[nodiscard]] Api default_api() const { return egl_.contexts.begin()->first; }
  // The API's context, made current. Skips the case if the driver lacks the API.
  gl::Context& context(Api api);

  // Between cases. Drivers keep a variant of each shader for every format that it has met.
  void delete_shaders();

  // Opened by the first case that needs OpenCL: see cl_link.h.
  std::optional<std::vector<std::shared_ptr<cl::Device>>> cl_devices;

 private:
  struct EglDevice {
    std::unique_ptr<gl::Display> display;
    std::map<Api, std::unique_ptr<gl::Context>> contexts;
  };

  static Identity identify(EglDevice& device);

  RigOptions options_;
  vulkan::Instance instance_;
  Devices devices_;
  DevicePair pair_;
  std::unique_ptr<vulkan::Device> vulkan_;
  EglDevice egl_;
};

}  // namespace interop
