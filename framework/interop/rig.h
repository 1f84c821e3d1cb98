#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "base/record.h"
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
  bool force_pair = false;
  bool validate = false;
  bool threaded_gl = false;
  int gles_version = 0;   // the newest to use, as 10 * major + minor; by default the driver's
  bool no_data = false;   // the device executes nothing, so contents and order prove nothing
  unsigned frames = 800;  // of the long workload
  // The command line that gives another process the same drivers and cases.
  std::vector<std::string> arguments;
  std::function<void(std::string_view)> on_step;     // may be empty
  std::function<void(const Activity&)> on_activity;  // likewise
};

// How a side is made late, from the cheapest way to the surest.
enum class Lateness {
  brief,        // it is busy for a moment
  busy,         // and for a while
  other_queue,  // it waits for such work on a compute or transfer queue
  held,         // it waits for the host
};

// The drivers under test. Starting them is slow, so one rig serves all the cases of a process.
class Rig {
 public:
  // Throws CannotRun if there is no such pair of devices.
  explicit Rig(const RigOptions& options);
  // Throws CannotRun if there is no pair at all.
  static Devices list_devices(RigOptions options) {
    options.device = options.device.empty() ? "0" : options.device;
    return Rig(options).devices();
  }

  [[nodiscard]] const RigOptions& options() const { return options_; }
  [[nodiscard]] const Devices& devices() const { return devices_; }
  [[nodiscard]] const Identity& vulkan_identity() const { return devices_.vulkan[pair_.vulkan]; }
  [[nodiscard]] const Identity& gl_identity() const { return devices_.gl[pair_.gl]; }
  [[nodiscard]] bool forced() const { return pair_.forced; }
  [[nodiscard]] bool dma_buf_only() const { return pair_.dma_buf_only; }
  // What validation said while the drivers started, which is no case's doing.
  [[nodiscard]] const std::vector<std::string>& start_up_messages() const {
    return start_up_messages_;
  }

  vulkan::Instance& instance() { return instance_; }
  vulkan::Device& vulkan() { return *vulkan_; }
  [[nodiscard]] const gl::Display& display() const { return *egl_.display; }
  // Desktop GL if the driver has it, and otherwise GLES.
  [[nodiscard]] Api default_api() const { return egl_.contexts.begin()->first; }
  // The API's context, made current. Skips the case if the driver lacks the API.
  gl::Context& context(Api api);
  // Adds what the run asks of every context.
  [[nodiscard]] gl::ContextOptions for_this_run(gl::ContextOptions options) const;

  // Between cases. Drivers keep a variant of each shader for every format that it has met.
  void delete_shaders();

  // Opened by the first case that needs OpenCL: see cl_link.h.
  std::optional<std::vector<std::shared_ptr<cl::Device>>> cl_devices;
  // By the claim of each premise that has been tried: why it is false, or nothing if it holds.
  std::map<std::string, std::optional<std::string>> refutations;
  // Measured by the first case that needs each: see delay.h.
  std::optional<unsigned> vulkan_delay_repeats;
  std::optional<unsigned> gl_delay_repeats;
  std::optional<unsigned> other_queue_delay_repeats;
  // Where a race starts, once the cheaper ways have proved useless. Drivers may share one ring.
  std::map<std::string, Lateness> first_lateness;

 private:
  struct EglDevice {
    std::unique_ptr<gl::Display> display;
    std::map<Api, std::unique_ptr<gl::Context>> contexts;
  };

  Identity identify(EglDevice& device) const;

  RigOptions options_;
  vulkan::Instance instance_;
  Devices devices_;
  DevicePair pair_;
  std::unique_ptr<vulkan::Device> vulkan_;
  EglDevice egl_;
  std::vector<std::string> start_up_messages_;
};

}  // namespace interop
