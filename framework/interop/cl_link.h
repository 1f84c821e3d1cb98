// How one case shares with one OpenCL device, and hands objects over.
#pragma once

#include "cl/memory.h"
#include "cl/semaphore.h"
#include "interop/interop.h"

namespace interop {

// The one with Vulkan's device and driver UUIDs, or failing that all: host memory needs no match.
std::vector<cl::Device*> usable_cl_devices(Rig& rig);
// The one with Vulkan's device and driver UUIDs. Skips the case if there is none.
cl::Device& paired_cl_device(Interop& interop);
// The same if there is one, or else one with Vulkan's device UUID under another driver: that is
// enough for dma-bufs and sync fds.
cl::Device& cl_device_on_same_gpu(Interop& interop);

// In a race, OpenCL stands in GL's place.
inline constexpr Side kClSide = Side::gl;

enum class ClTransport { opaque_fd, dma_buf, host_memory };

// A Vulkan object and an OpenCL object in the same memory. Vulkan holds it first.
class ClShared {
 public:
  ClShared() = default;
  ClShared(const ClShared&) = delete;
  ClShared& operator=(const ClShared&) = delete;
  virtual ~ClShared() = default;

  cl::Memory& cl() { return cl_.value(); }
  virtual void add_to(Cargo& cargo) = 0;
  // As for Shared, in a control run.
  virtual void carry_to_cl() = 0;
  virtual void carry_to_vulkan() = 0;

  // Host memory is Vulkan's while OpenCL has it mapped.
  void map();
  void unmap();

 protected:
  // Each kind of object calls this before its memory goes.
  void finish_and_release() noexcept;

  std::optional<cl::Memory> cl_;
  void* host_ = nullptr;

 private:
  bool mapped_ = false;
};

class ClLink {
 public:
  // Skips the case unless both sides have the transport. Without a method, takes semaphores if both
  // sides offer them. Handovers must alternate.
  ClLink(Interop& interop, cl::Device& device, ClTransport transport,
         std::optional<Method> method = {});

  [[nodiscard]] Interop& interop() const { return interop_; }
  [[nodiscard]] cl::Device& device() const { return device_; }
  [[nodiscard]] ClTransport transport() const { return transport_; }
  [[nodiscard]] vulkan::Sharing sharing() const;
  [[nodiscard]] cl_uint handle_type() const {
    return transport_ == ClTransport::dma_buf ? cl::kMemoryDmaBuf : cl::kMemoryOpaqueFd;
  }

  void to_cl(const std::vector<ClShared*>& objects);
  void to_vulkan(const std::vector<ClShared*>& objects);
  // Just OpenCL's acquire, or its release.
  [[nodiscard]] cl_int transfer(bool acquire, const std::vector<cl_mem>& objects) const;

  // Whether each of Vulkan's sync fds goes into the same semaphore, and not into a new one.
  bool reimports = false;

 private:
  void transfer_all(bool acquire, const std::vector<ClShared*>& objects) const;

  Interop& interop_;
  cl::Device& device_;
  ClTransport transport_;
  Method method_;
  Gate ready_;
  Gate done_;
  std::optional<cl::Semaphore> ready_in_cl_;
  std::optional<cl::Semaphore> done_in_cl_;
};

}  // namespace interop
