// A DRM syncobj. Work ends as it is submitted, so every fence that exists has signalled, and a
// syncobj's state is whether it has a fence, and up to which point.
#pragma once

#include <span>

#include "shared_file.h"

namespace nogpu {

class Syncobj {
 public:
  struct Point;

  static Syncobj create();
  static Syncobj import(int fd);
  Fd export_fd() const;

  // Point 0 means any fence.
  bool has(std::uint64_t point) const;
  std::uint64_t last_point() const;

  void reset() const;
  // Forgets the fence that it had, and a timeline with it.
  void replace(std::uint64_t point = 0) const;
  // A timeline never goes back.
  void add_point(std::uint64_t point) const;
  // As a submission does: point 0 is binary.
  void signal(std::uint64_t point) const;

  // Refuses if the point has no fence. With DRM_SYNCOBJ_WAIT_FLAGS_WAIT_FOR_SUBMIT it first waits
  // a while for one.
  void find_fence(std::uint64_t point, std::uint32_t flags) const;
  // Takes DRM_SYNCOBJ_WAIT_FLAGS_* and a time on the monotonic clock. Returns the index of the
  // first point that has signalled.
  static std::uint32_t wait(std::span<const Point> points, std::uint32_t flags,
                            std::int64_t deadline);

 private:
  struct State;
  class Waiter;

  explicit Syncobj(std::shared_ptr<SharedFile> file) : file_(std::move(file)) {}
  void set_fence(std::uint64_t point, bool keep_timeline) const;

  std::shared_ptr<SharedFile> file_;
};

struct Syncobj::Point {
  Syncobj syncobj;
  std::uint64_t value = 0;
};

}  // namespace nogpu
