// Work runs as late as it can: only when something waits for it. So a missing wait always shows.
#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <memory>
#include <vector>

#include "mapping.h"

namespace emulated {

// A semaphore's payload. It lives in a memory file, which is also its opaque fd.
class Payload {
 public:
  Payload(bool timeline, std::uint64_t value);
  // Null if the descriptor is no payload. It stays the caller's either way.
  static std::shared_ptr<Payload> open(int fd);
  // As open(), but closes the descriptor on success. A sync fd of -1 has signalled.
  static std::shared_ptr<Payload> adopt(int fd, bool is_sync_fd);
  // A sync fd takes the pending signal with it, and leaves a fresh payload behind.
  static UniqueFd give(std::shared_ptr<Payload>& payload, bool is_sync_fd);

  [[nodiscard]] UniqueFd export_fd() const { return file_.duplicate(); }
  [[nodiscard]] bool timeline() const { return state().timeline; }
  [[nodiscard]] std::uint64_t value() const { return state().value; }
  [[nodiscard]] bool same_as(const Payload& other) const { return state().id == other.state().id; }

  // `value` matters only for a timeline. While the answer is no, the payload counts as wanted.
  bool poll(std::uint64_t value);
  [[nodiscard]] bool wanted() const { return state().wanted; }
  // A sync fd stays signalled for all who wait.
  void make_lasting() { state().lasting = true; }
  void consume();
  void signal(std::uint64_t value);

 private:
  struct State {
    std::uint64_t magic;
    std::uint64_t id;
    bool timeline;
    std::atomic<std::uint64_t> value;
    std::atomic<bool> wanted;
    std::atomic<bool> lasting;
  };

  explicit Payload(UniqueFd file) : file_(std::move(file)), mapping_(file_.get()) {}
  [[nodiscard]] State& state() const { return *reinterpret_cast<State*>(mapping_.bytes().data()); }

  UniqueFd file_;
  Mapping mapping_;
};

struct Point {
  std::shared_ptr<Payload> payload;
  std::uint64_t value = 0;
};

struct Job {
  std::vector<Point> waits{};
  std::function<void()> run{};  // under the lock, and on any thread
  std::vector<Point> signals{};
};

// A Vulkan queue, a GL context or an OpenCL queue: its jobs run in order.
class Stream {
 public:
  static std::shared_ptr<Stream> create();

  // Returns the job's ticket.
  std::uint64_t push(Job job);
  // These block, so call them without the lock. They give up, with a report, if nothing can move.
  bool finish(std::uint64_t ticket);
  bool finish_all();
  static bool await(const Point& point);

 private:
  struct All;

  static bool drive(const std::function<bool()>& done, const std::function<bool()>& step);
  static bool advance_towards(const Point& point, unsigned depth);
  static void serve_other_processes();
  bool step(unsigned depth);

  std::deque<Job> jobs_;
  std::uint64_t finished_ = 0;
};

}  // namespace emulated
