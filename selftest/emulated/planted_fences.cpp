// Planted faults of native fences. The stack still orders the work, and then shows GL or Vulkan the
// bytes that it would have met without the order, so that none of the stack's rules is broken.
#include <algorithm>

#include "gl_vendor.h"
#include "planted.h"

namespace emulated::gl {
namespace {

struct Race {
  std::atomic<bool> lost = false;
};

template <bool Inward>
void lose_race(const planted::Crossing& at) {
  if (at.inward == Inward && the<Race>().lost.exchange(false)) {
    std::ranges::copy(Inward ? at.shadow : at.home, at.bytes.begin());
  }
}

#define RACING(name)              \
  GL_HOOK(name, [](auto... all) { \
    the<Race>().lost = true;      \
    return SOUND(name)(all...);   \
  })

}  // namespace
}  // namespace emulated::gl

std::vector<emulated::planted::Fault> emulated::planted::fence_faults() {
  using namespace gl;
  return {{"egl-server-wait-ignored", {RACING(eglWaitSyncKHR)}, lose_race<true>},
          {"egl-client-wait-ignored", {RACING(eglClientWaitSyncKHR)}, lose_race<true>},
          {"egl-fence-signals-early", {RACING(eglDupNativeFenceFDANDROID)}, lose_race<false>}};
}
