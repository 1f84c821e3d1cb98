// Vulkan's ways through VK_EXT_host_image_copy. The image needs kWithHostCopies.
#pragma once

#include "vulkan/ways.h"

namespace interop::vulkan {

// Both wait for the queue first.
void upload_on_host(Image& image, const Patch& patch);
Texels download_on_host(Image& image, Part part);

inline constexpr Writer kHostUpload{"host_copy", Use::transfer, upload_on_host};
inline constexpr Reader kHostDownload{"host_copy", Use::transfer, download_on_host};

}  // namespace interop::vulkan
