#pragma once

#include <functional>
#include <memory>

#include "interop/gl_image.h"

namespace interop {

// For cases about synchronisation, which work on either kind of image.
struct ImageSource {
  std::string_view name;
  bool dma_buf = false;
  std::optional<std::uint64_t> modifier{};  // by default, the first that both sides list

  // A memory object's image has optimal tiling.
  std::unique_ptr<GlImage> make(Interop& interop, const Format& format, Extent extent) const;
  // Calls `body` with a source for each modifier, as for_each_modifier() does, or with this one.
  void for_each_layout(Interop& interop, const Format& format,
                       const std::function<void(const ImageSource&)>& body) const;
};

inline constexpr ImageSource kOpaqueImages{"opaque"};
inline constexpr ImageSource kDmaBufImages{"dmabuf", true};

}  // namespace interop
