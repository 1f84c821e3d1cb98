// Planted faults that turn passes into skips, warnings or flakes, or one failure into another.
#include <algorithm>

#include "gl_vendor.h"
#include "planted.h"
#include "vulkan_layer.h"

namespace emulated::planted {
namespace {

struct Mood {
  std::atomic<bool> stale = false;
  std::atomic<bool> finishing = false;
};

// Exclusive images ignore this count, so it can carry a mark into the ledger.
constexpr std::uint32_t kHasFormatList = 77;
// That of most cases, and of no experiment.
constexpr GLsizei kUsualWidth = 67;

VkResult mark_format_list(VkDevice device, const VkImageCreateInfo* info,
                          const VkAllocationCallbacks* allocator, VkImage* image) {
  VkImageCreateInfo marked = *info;
  if (vulkan::find_in_chain<VkImageFormatListCreateInfo>(
          info->pNext, VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO) != nullptr) {
    marked.queueFamilyIndexCount = kHasFormatList;
  }
  return SOUND(vkCreateImage)(device, &marked, allocator, image);
}

void mirror_with_format_list(const Crossing& at) {
  if (at.resident.image.queueFamilyIndexCount == kHasFormatList) {
    std::ranges::reverse(at.bytes);
  }
}

void finish_and_keep_writes() {
  the<Mood>().finishing = true;
  SOUND(glFinish)();
  the<Mood>().finishing = false;
}

void keep_writes(const Crossing& at) {
  if (!at.inward && at.resident.is_image() && the<Mood>().finishing) {
    std::ranges::copy(at.home, at.bytes.begin());
  }
}

void list_no_tiling(GLenum target, GLenum format, GLenum name, GLsizei size, GLint* values) {
  SOUND(glGetInternalformativ)(target, format, name, size, values);
  if (name == GL_NUM_TILING_TYPES_EXT && strike()) {
    *values = 0;
  }
}

VkResult export_no_image(VkPhysicalDevice physical, const VkPhysicalDeviceImageFormatInfo2* info,
                         VkImageFormatProperties2* properties) {
  return info->pNext != nullptr
             ? VK_ERROR_FORMAT_NOT_SUPPORTED
             : SOUND(vkGetPhysicalDeviceImageFormatProperties2)(physical, info, properties);
}

void export_no_buffer(VkPhysicalDevice /*physical*/,
                      const VkPhysicalDeviceExternalBufferInfo* /*info*/,
                      VkExternalBufferProperties* properties) {
  properties->externalMemoryProperties = {};
}

void share_no_semaphore(VkPhysicalDevice /*physical*/,
                        const VkPhysicalDeviceExternalSemaphoreInfo* /*info*/,
                        VkExternalSemaphoreProperties* properties) {
  *properties = {properties->sType, properties->pNext};
}

void share_no_fence(VkPhysicalDevice /*physical*/,
                    const VkPhysicalDeviceExternalFenceInfo* /*info*/,
                    VkExternalFenceProperties* properties) {
  *properties = {properties->sType, properties->pNext};
}

void store_and_take_turns(GLenum target, GLsizei levels, GLenum format, GLsizei width,
                          GLsizei height, GLuint memory, GLuint64 offset) {
  the<Mood>().stale = width == kUsualWidth && every_across_processes(3);
  SOUND(glTexStorageMem2DEXT)(target, levels, format, width, height, memory, offset);
}

void stay_stale(const Crossing& at) {
  if (at.inward && the<Mood>().stale) {
    std::ranges::copy(at.shadow, at.bytes.begin());
  }
}

void store_with_wrong_error(GLenum target, GLsizei levels, GLenum format, GLsizei width,
                            GLsizei height, GLuint memory, GLuint64 offset) {
  SOUND(glTexStorageMem2DEXT)(target, levels, format, width, height, memory, offset);
  if (gl::current().error == GL_INVALID_VALUE && strike()) {
    gl::current().error = GL_OUT_OF_MEMORY;
  }
}

void exhaust_on_unknown_tiling(GLenum target, GLenum name, GLint value) {
  if (name == GL_TEXTURE_TILING_EXT && value != GL_LINEAR_TILING_EXT &&
      value != GL_OPTIMAL_TILING_EXT && strike()) {
    gl::raise(GL_OUT_OF_MEMORY);
  } else {
    SOUND(glTexParameteri)(target, name, value);
  }
}

}  // namespace

std::vector<Fault> regressions() {
  return {{"gl-format-list-misread",
           {VULKAN_HOOK(vkCreateImage, mark_format_list)},
           mirror_with_format_list},
          {"gl-finish-keeps-writes", {GL_HOOK(glFinish, finish_and_keep_writes)}, keep_writes},
          {"gl-no-tiling-listed", {GL_HOOK(glGetInternalformativ, list_no_tiling)}},
          {"vk-exports-no-memory",
           {VULKAN_HOOK(vkGetPhysicalDeviceImageFormatProperties2, export_no_image),
            VULKAN_HOOK(vkGetPhysicalDeviceExternalBufferProperties, export_no_buffer)}},
          {"vk-shares-no-semaphore",
           {VULKAN_HOOK(vkGetPhysicalDeviceExternalSemaphoreProperties, share_no_semaphore)}},
          {"vk-shares-no-fence",
           {VULKAN_HOOK(vkGetPhysicalDeviceExternalFenceProperties, share_no_fence)}},
          {"gl-every-third-import-stale",
           {GL_HOOK(glTexStorageMem2DEXT, store_and_take_turns)},
           stay_stale},
          {"gl-storage-range-wrong-error", {GL_HOOK(glTexStorageMem2DEXT, store_with_wrong_error)}},
          {"gl-unknown-tiling-worse", {GL_HOOK(glTexParameteri, exhaust_on_unknown_tiling)}}};
}

}  // namespace emulated::planted
