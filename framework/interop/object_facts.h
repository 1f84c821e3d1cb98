// How a record describes the object at which a case failed.
#pragma once

#include "base/record.h"
#include "vulkan/image.h"

namespace interop {

Facts image_facts(const ImageSpec& spec, const vulkan::ImageOptions& options = {});
Facts buffer_facts(std::size_t size, vulkan::Sharing sharing = {});

}  // namespace interop
