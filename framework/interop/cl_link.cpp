#include "interop/cl_link.h"

#include <algorithm>

#include "interop/pairing.h"
#include "vulkan/queue.h"

namespace interop {
namespace {

Cargo cl_cargo(const std::vector<ClShared*>& objects) {
  Cargo cargo;
  for (ClShared* object : objects) {
    object->add_to(cargo);
  }
  return cargo;
}

Method best_cl_method(Interop& interop, const cl::Device& device, ClTransport transport) {
  using Handle = vulkan::SemaphoreHandle;
  if (transport == ClTransport::host_memory) {
    return Method::host_wait;
  }
  if (find_partner(interop.rig().vulkan_identity(), {device.identify()}) &&
      vulkan::exports_semaphores(interop.vulkan(), Handle::eOpaqueFd) &&
      cl::imports_semaphores(device, cl::kSemaphoreOpaqueFd)) {
    return Method::semaphore;
  }
  const auto features = vulkan::semaphore_features(interop.vulkan(), Handle::eSyncFd);
  const bool both_ways = (features & vk::ExternalSemaphoreFeatureFlagBits::eExportable) &&
                         (features & vk::ExternalSemaphoreFeatureFlagBits::eImportable) &&
                         cl::imports_semaphores(device, cl::kSemaphoreSyncFd) &&
                         device.lists(cl::kDeviceSemaphoreExports, cl::kSemaphoreSyncFd);
  return both_ways ? Method::sync_semaphore : Method::host_wait;
}

cl::Device* cl_partner(Rig& rig) {
  if (!rig.cl_devices) {
    rig.cl_devices = cl::Device::open_all();
  }
  const auto& devices = *rig.cl_devices;
  std::vector<Identity> identities(devices.size());
  std::ranges::transform(devices, identities.begin(),
                         [](const auto& device) { return device->identify(); });
  const auto index = find_partner(rig.vulkan_identity(), identities);
  return index ? devices[*index].get() : nullptr;
}

}  // namespace

std::vector<cl::Device*> usable_cl_devices(Rig& rig) {
  if (cl::Device* partner = cl_partner(rig)) {
    return {partner};
  }
  std::vector<cl::Device*> all;
  for (const auto& device : rig.cl_devices.value()) {
    all.push_back(device.get());
  }
  return all;
}

cl::Device& paired_cl_device(Interop& interop) {
  cl::Device* partner = cl_partner(interop.rig());
  require(partner != nullptr,
          "no OpenCL device has cl_khr_device_uuid with Vulkan's device and driver UUIDs");
  return *partner;
}

cl::Device& cl_device_on_same_gpu(Interop& interop) {
  if (cl::Device* partner = cl_partner(interop.rig())) {
    return *partner;
  }
  for (const auto& device : interop.rig().cl_devices.value()) {
    if (device->identify().device_uuids == interop.rig().vulkan_identity().device_uuids) {
      return *device;
    }
  }
  throw Skip(say("no OpenCL device has cl_khr_device_uuid with Vulkan's device UUID"));
}

void ClShared::map() {
  cl::Memory& memory = cl();
  constexpr cl_map_flags kFlags = CL_MAP_READ | CL_MAP_WRITE;
  cl_int error = CL_SUCCESS;
  void* pointer = nullptr;
  if (memory.spec.format == nullptr) {
    pointer = OPENCL(clEnqueueMapBuffer)(memory.device->queue(), memory.handle.get(), CL_TRUE,
                                         kFlags, 0, memory.size, 0, nullptr, nullptr, &error);
  } else {
    const std::array<std::size_t, 3> corner{};
    const std::array<std::size_t, 3> region{memory.spec.extent.width, memory.spec.extent.height, 1};
    std::size_t pitch = 0;
    pointer = OPENCL(clEnqueueMapImage)(memory.device->queue(), memory.handle.get(), CL_TRUE,
                                        kFlags, corner.data(), region.data(), &pitch, nullptr, 0,
                                        nullptr, nullptr, &error);
  }
  cl::expect_result(error, "mapping the object");
  mapped_ = pointer == host_;
  check(mapped_, "mapping an object with CL_MEM_USE_HOST_PTR gave another pointer than the host's");
}

void ClShared::unmap() {
  mapped_ = false;
  cl::expect_result(OPENCL(clEnqueueUnmapMemObject)(cl().device->queue(), cl().handle.get(), host_,
                                                    0, nullptr, nullptr),
                    "clEnqueueUnmapMemObject");
}

void ClShared::finish_and_release() noexcept {
  try {
    if (mapped_) {
      unmap();
    }
    if (cl_) {
      cl_->device->finish();
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "while releasing an OpenCL object: %s\n", error.what());
  }
  cl_.reset();
}

ClLink::ClLink(Interop& interop, cl::Device& device, ClTransport transport,
               std::optional<Method> method)
    : interop_(interop),
      device_(device),
      transport_(transport),
      method_(method ? *method : best_cl_method(interop, device, transport)),
      ready_(method_),
      done_(method_) {
  interop.step("on " + device.identify().name);
  if (transport == ClTransport::host_memory) {
    interop.vulkan().require(VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME);
  } else {
    const bool dma_buf = transport == ClTransport::dma_buf;
    device.require_final("cl_khr_external_memory");
    device.require_final(dma_buf ? "cl_khr_external_memory_dma_buf"
                                 : "cl_khr_external_memory_opaque_fd");
    require(device.lists(cl::kDeviceMemoryImports, handle_type()),
            "OpenCL does not import memory of the handle type {:#x}", handle_type());
    interop.vulkan().require(VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME);
    if (dma_buf) {
      interop.vulkan().require(VK_EXT_EXTERNAL_MEMORY_DMA_BUF_EXTENSION_NAME);
      interop.vulkan().require(VK_EXT_QUEUE_FAMILY_FOREIGN_EXTENSION_NAME);
    }
  }
  if (method_ != Method::host_wait) {
    cl::require_semaphores(
        device, method_ == Method::semaphore ? cl::kSemaphoreOpaqueFd : cl::kSemaphoreSyncFd);
  }
  ready_.open_in_vulkan(interop.vulkan());
  done_.open_in_vulkan(interop.vulkan());
  if (method_ == Method::semaphore) {
    ready_in_cl_ = cl::Semaphore::imported(device, cl::kSemaphoreOpaqueFd, ready_.export_fd());
    done_in_cl_ = cl::Semaphore::imported(device, cl::kSemaphoreOpaqueFd, done_.export_fd());
  } else if (method_ == Method::sync_semaphore) {
    done_in_cl_ = cl::Semaphore::exportable(device, cl::kSemaphoreSyncFd);
  }
}

vulkan::Sharing ClLink::sharing() const {
  using Handle = vk::ExternalMemoryHandleTypeFlagBits;
  constexpr std::array kHandles{Handle::eOpaqueFd, Handle::eDmaBufEXT, Handle::eHostAllocationEXT};
  return interop_.control() ? vulkan::Sharing{} : kHandles.at(static_cast<std::size_t>(transport_));
}

cl_int ClLink::transfer(bool acquire, const std::vector<cl_mem>& objects) const {
  return device_.extension_function<cl::TransferObjects>(
      acquire ? "clEnqueueAcquireExternalMemObjectsKHR" : "clEnqueueReleaseExternalMemObjectsKHR")(
      device_.queue(), objects.size(), objects.empty() ? nullptr : objects.data(), 0, nullptr,
      nullptr);
}

void ClLink::transfer_all(bool acquire, const std::vector<ClShared*>& objects) const {
  std::vector<cl_mem> handles(objects.size());
  std::ranges::transform(objects, handles.begin(),
                         [](ClShared* object) { return object->cl().handle.get(); });
  cl::expect_result(transfer(acquire, handles),
                    acquire ? "acquiring the objects" : "releasing the objects");
}

void ClLink::to_cl(const std::vector<ClShared*>& objects) {
  if (interop_.control()) {
    std::ranges::for_each(objects, &ClShared::carry_to_cl);
    return;
  }
  interop_.step("handover to OpenCL");
  if (transport_ == ClTransport::host_memory) {
    for (const Cargo::Image& image : cl_cargo(objects).images) {
      image.vulkan->transition(vk::ImageLayout::eGeneral);
    }
    interop_.vulkan().queue().barrier();
    interop_.vulkan().queue().finish();
    std::ranges::for_each(objects, &ClShared::unmap);
    return;
  }
  ready_.orders = interop_.is_awaited(Side::vulkan);
  interop_.mark_taken(kClSide);
  ready_.vulkan_gives(cl_cargo(objects));
  if (!ready_.orders) {
    transfer_all(true, objects);
    return;
  }
  if (method_ == Method::sync_semaphore && reimports && ready_in_cl_) {
    ready_in_cl_->reimport(std::move(ready_.sync_fd));
  } else if (method_ == Method::sync_semaphore) {
    ready_in_cl_ =
        cl::Semaphore::imported(device_, cl::kSemaphoreSyncFd, std::move(ready_.sync_fd));
  }
  if (ready_in_cl_) {
    ready_in_cl_->wait();
  }
  transfer_all(true, objects);
}

void ClLink::to_vulkan(const std::vector<ClShared*>& objects) {
  if (interop_.control()) {
    std::ranges::for_each(objects, &ClShared::carry_to_vulkan);
    return;
  }
  interop_.step("handover to Vulkan");
  if (transport_ == ClTransport::host_memory) {
    std::ranges::for_each(objects, &ClShared::map);
    return;
  }
  transfer_all(false, objects);
  done_.orders = interop_.is_awaited(kClSide);
  interop_.mark_taken(Side::vulkan);
  if (done_in_cl_) {
    if (done_.orders) {
      done_in_cl_->signal();
    }
    cl::expect_result(OPENCL(clFlush)(device_.queue()), "clFlush");
  } else {
    device_.finish();
  }
  if (method_ == Method::sync_semaphore && done_.orders) {
    done_.sync_fd = done_in_cl_->export_fd(cl::kSemaphoreSyncFd);
  }
  done_.vulkan_takes(cl_cargo(objects));
}

}  // namespace interop
