#include "interop/dma_buf_bytes.h"

#include "vulkan/dma_buf.h"

namespace interop {
namespace {

vulkan::Device& device_with_dma_bufs(Interop& interop) {
  interop.require_sharing();
  interop.vulkan().require(VK_EXT_EXTERNAL_MEMORY_DMA_BUF_EXTENSION_NAME);
  interop.vulkan().require(VK_EXT_QUEUE_FAMILY_FOREIGN_EXTENSION_NAME);
  return interop.vulkan();
}

}  // namespace

DmaBufBytes::DmaBufBytes(Interop& interop, std::size_t size)
    : buffer_(device_with_dma_bufs(interop), size, vulkan::kDmaBuf) {
  const auto memory = std::make_shared<vulkan::Memory>(
      interop.vulkan(), vulkan::memory_for(interop.vulkan(), buffer_.needs(), vulkan::kDmaBuf));
  buffer_.bind(memory);
  fd_ = memory->export_fd();
  gate_.open_in_vulkan(interop.vulkan());
}

void DmaBufBytes::take() {
  if (std::exchange(given_, false)) {
    gate_.vulkan_takes({.buffers = {{&buffer_}}});
  }
}

void DmaBufBytes::give() {
  gate_.vulkan_gives({.buffers = {{&buffer_}}});
  given_ = true;
}

void DmaBufBytes::write(std::span<const std::byte> bytes) {
  take();
  buffer_.upload(bytes);
  give();
}

void DmaBufBytes::read(std::span<std::byte> bytes) {
  take();
  buffer_.download(bytes);
  give();
}

}  // namespace interop
