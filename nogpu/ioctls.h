// The tables of the DRM ioctls that we answer. The shim gets the rest.
#pragma once

#include <sys/ioctl.h>

#include <algorithm>
#include <cstring>
#include <span>
#include <type_traits>

#include "process.h"
#include "uapi.h"

namespace nogpu {

struct Client;

struct Ioctl {
  unsigned number;
  // Runs under the lock. Returns false to leave this call to the shim.
  bool (*serve)(Client& client, unsigned request, void* argument);
};

using Ioctls = std::span<const Ioctl>;

// As in the kernel, the caller's structure may be older and shorter than ours, or newer and longer.
template <typename Result, typename Argument>
bool call_with_copy(Result (*handler)(Client&, Argument&), Client& client, unsigned request,
                    void* argument) {
  const std::size_t size = std::min<std::size_t>(_IOC_SIZE(request), sizeof(Argument));
  insist(argument != nullptr, EFAULT);
  std::remove_const_t<Argument> copy{};
  std::memcpy(&copy, argument, size);
  if constexpr (std::is_void_v<Result>) {
    handler(client, copy);
  } else if (!handler(client, copy)) {
    return false;
  }
  if ((_IOC_DIR(request) & _IOC_READ) != 0) {
    std::memcpy(argument, &copy, size);
  }
  return true;
}

// The handler takes the client and the ioctl's structure, and returns nothing or whether it served.
template <auto kHandler>
constexpr Ioctl on(unsigned long request) {
  return {static_cast<unsigned>(_IOC_NR(request)),
          [](Client& client, unsigned actual, void* argument) {
            return call_with_copy(kHandler, client, actual, argument);
          }};
}

namespace core {
Ioctls ioctls();
}
namespace amdgpu {
Ioctls ioctls();
}
namespace i915 {
Ioctls ioctls();
}
namespace msm {
Ioctls ioctls();
}

}  // namespace nogpu
