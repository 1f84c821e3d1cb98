#pragma once

#include <memory>
#include <string>

namespace interop {

// A gbm_device, for those who do not know GBM.
struct GbmDevice {
  std::shared_ptr<void> handle;
  std::string render_node;
};

}  // namespace interop
