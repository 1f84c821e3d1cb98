// Sampling through a VkSamplerYcbcrConversion.
#pragma once

#include "format/yuv_frame.h"
#include "vulkan/image.h"

namespace interop::vulkan {

// Every pixel of a 2D image as RGBA, clamped to [0, 1]. Waits for the queue. Skips the case if the
// format and tiling allow no conversion.
Texels sample_ycbcr(Image& image, const YuvConversion& conversion);

}  // namespace interop::vulkan
