#include "client.h"

namespace nogpu {
namespace {

constexpr std::uint64_t kOffsetStep = 1ULL << 32;

}  // namespace

std::uint64_t Client::map_offset(std::uint32_t handle) const {
  insist(buffers.at(handle).can_map(), EPERM);
  return handle * kOffsetStep;
}

void* Client::map(const MapRequest& request, std::uint64_t offset) const {
  insist(offset % kOffsetStep == 0, EINVAL);
  return buffers.at(offset / kOffsetStep, EINVAL).map(request, 0);
}

}  // namespace nogpu
