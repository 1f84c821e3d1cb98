#include "syncobj.h"

#include <fcntl.h>

#include <algorithm>
#include <functional>
#include <vector>

#include "process.h"
#include "uapi.h"

namespace nogpu {

struct Syncobj::State {
  bool has_fence;
  // A reset leaves these two, for those who were already waiting.
  std::uint64_t point;
  std::uint64_t fences_set;

  bool has(std::uint64_t wanted) const { return has_fence && point >= wanted; }
};

// The kernel hands a fence to those who wait for it, so a reset straight after does not take it
// away.
class Syncobj::Waiter {
 public:
  explicit Waiter(const Point& point)
      : file_(point.syncobj.file_.get()),
        wanted_(point.value),
        fences_before_(file_->state<State>()->fences_set) {}

  void look() {
    changes_ = file_->changes();
    const auto state = file_->state<State>();
    done_ = done_ || state->has(wanted_) ||
            (state->fences_set != fences_before_ && state->point >= wanted_);
  }
  bool is_done() const { return done_; }
  void sleep(std::int64_t deadline) const { file_->sleep(changes_, deadline); }

 private:
  const SharedFile* file_;
  std::uint64_t wanted_;
  std::uint64_t fences_before_;
  std::uint32_t changes_ = 0;
  bool done_ = false;
};

Syncobj Syncobj::create() {
  return Syncobj(SharedFile::create(Kind::syncobj, 0));
}

Syncobj Syncobj::import(int fd) {
  return Syncobj(SharedFile::import(fd, Kind::syncobj));
}

Fd Syncobj::export_fd() const {
  return file_->open(O_RDONLY | O_CLOEXEC);
}

bool Syncobj::has(std::uint64_t point) const {
  return file_->state<State>()->has(point);
}

std::uint64_t Syncobj::last_point() const {
  const auto state = file_->state<State>();
  return state->has_fence ? state->point : 0;
}

void Syncobj::reset() const {
  file_->state<State>()->has_fence = false;
}

void Syncobj::replace(std::uint64_t point) const {
  set_fence(point, false);
}

void Syncobj::add_point(std::uint64_t point) const {
  set_fence(point, true);
}

void Syncobj::signal(std::uint64_t point) const {
  set_fence(point, point != 0);
}

void Syncobj::set_fence(std::uint64_t point, bool keep_timeline) const {
  {
    const auto state = file_->state<State>();
    state->point = keep_timeline && state->has_fence ? std::max(state->point, point) : point;
    state->has_fence = true;
    ++state->fences_set;
  }
  file_->announce_change();
}

void Syncobj::find_fence(std::uint64_t point, std::uint32_t flags) const {
  constexpr std::int64_t kKernelsPatience = 5'000'000'000;
  insist((flags & ~DRM_SYNCOBJ_WAIT_FLAGS_WAIT_FOR_SUBMIT) == 0, EINVAL);
  const Point only{*this, point};
  wait({&only, 1}, flags, monotonic_nanoseconds() + kKernelsPatience);
}

std::uint32_t Syncobj::wait(std::span<const Point> points, std::uint32_t flags,
                            std::int64_t deadline) {
  // One sleeps on one syncobj at a time, so a wait for any of several looks at them all this often.
  constexpr std::int64_t kGlance = 1'000'000;
  constexpr std::uint32_t kMayBeEarly =
      DRM_SYNCOBJ_WAIT_FLAGS_WAIT_FOR_SUBMIT | DRM_SYNCOBJ_WAIT_FLAGS_WAIT_AVAILABLE;
  const bool needs_all = (flags & DRM_SYNCOBJ_WAIT_FLAGS_WAIT_ALL) != 0 || points.size() <= 1;
  std::vector<Waiter> waiters(points.begin(), points.end());
  while (true) {
    std::for_each(waiters.begin(), waiters.end(), std::mem_fn(&Waiter::look));
    const auto is_done = std::mem_fn(&Waiter::is_done);
    const auto done = std::find_if(waiters.begin(), waiters.end(), is_done);
    const auto pending = std::find_if_not(waiters.begin(), waiters.end(), is_done);
    insist(pending == waiters.end() || (flags & kMayBeEarly) != 0, EINVAL);
    if (needs_all ? pending == waiters.end() : done != waiters.end()) {
      return done - waiters.begin();
    }
    const std::int64_t now = monotonic_nanoseconds();
    insist(now < deadline, ETIME);
    pending->sleep(needs_all ? deadline : std::min(deadline, now + kGlance));
  }
}

}  // namespace nogpu
