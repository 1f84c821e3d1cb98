#include "interop/allocation.h"

namespace interop {

vulkan::Sharing opaque_sharing(Interop& interop) {
  interop.vulkan().require(VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME);
  interop.gl().require("EXT_memory_object+EXT_memory_object_fd", "importing memory");
  return interop.control() ? vulkan::Sharing{} : vk::ExternalMemoryHandleTypeFlagBits::eOpaqueFd;
}

Allocation::Allocation(Interop& interop, const vulkan::MemorySpec& spec)
    : interop_(interop), vulkan_(std::make_shared<vulkan::Memory>(interop.vulkan(), spec)) {}

std::shared_ptr<Allocation> Allocation::for_object(Interop& interop, const vulkan::Needs& needs,
                                                   vk::MemoryPropertyFlags required) {
  return std::make_shared<Allocation>(
      interop, vulkan::memory_for(interop.vulkan(), needs, opaque_sharing(interop), required));
}

GLuint Allocation::gl() {
  if (!gl_) {
    gl_ = import();
  }
  return gl_->name();
}

void Allocation::import_from(UniqueFd fd) {
  gl_.emplace(interop_.gl(), std::move(fd), vulkan_->size(), vulkan_->dedicated());
}

gl::MemoryObject Allocation::import() const {
  interop_.require_sharing();
  return {interop_.gl(), vulkan_->export_fd(), vulkan_->size(), vulkan_->dedicated()};
}

}  // namespace interop
