#include "scheduler.h"

#include <sys/stat.h>

#include <algorithm>
#include <chrono>
#include <thread>

#include "process.h"

namespace emulated {
namespace {

using namespace std::chrono_literals;

constexpr std::uint64_t kPayloadMagic = 0x5345'4D41'5048'4F52;
// Only a signal from another thread or process can take any time at all.
constexpr auto kPatience = 10s;
constexpr unsigned kLongestChain = 16;

template <typename Predicate>
bool signals(const std::deque<Job>& jobs, Predicate matches) {
  return std::ranges::any_of(
      jobs, [&](const Job& job) { return std::ranges::any_of(job.signals, matches); });
}

}  // namespace

Payload::Payload(bool timeline, std::uint64_t value) : Payload(make_memory_file(sizeof(State))) {
  struct stat status {};
  fstat(file_.get(), &status);
  new (&state()) State{kPayloadMagic, status.st_ino, timeline, value, false, false};
}

std::shared_ptr<Payload> Payload::open(int fd) {
  const Mapping mapping(fd);
  if (mapping.bytes().size() != sizeof(State) ||
      reinterpret_cast<State*>(mapping.bytes().data())->magic != kPayloadMagic) {
    return nullptr;
  }
  return std::shared_ptr<Payload>(new Payload(UniqueFd(dup(fd))));
}

std::shared_ptr<Payload> Payload::adopt(int fd, bool is_sync_fd) {
  if (is_sync_fd && fd == -1) {
    return std::make_shared<Payload>(false, 1);
  }
  auto payload = open(fd);
  if (payload) {
    close(fd);
  }
  return payload;
}

UniqueFd Payload::give(std::shared_ptr<Payload>& payload, bool is_sync_fd) {
  const auto held = lock();
  UniqueFd fd = payload->export_fd();
  if (is_sync_fd) {
    payload = std::make_shared<Payload>(false, 0);
  }
  return fd;
}

bool Payload::poll(std::uint64_t value) {
  const bool reached = state().value >= (timeline() ? value : 1);
  state().wanted = !reached;
  return reached;
}

void Payload::consume() {
  if (!timeline() && !state().lasting) {
    state().value = 0;
  }
}

void Payload::signal(std::uint64_t value) {
  value = timeline() ? value : 1;
  insist(value > state().value, "double-signal", "a semaphore at {} is signalled to {}",
         state().value.load(), value);
  state().wanted = false;
  state().value = value;
}

struct Stream::All {
  std::vector<std::shared_ptr<Stream>> streams;

  All() { std::thread(serve_other_processes).detach(); }
};

std::shared_ptr<Stream> Stream::create() {
  const auto held = lock();
  auto& streams = the<All>().streams;
  std::erase_if(
      streams, [](const auto& stream) { return stream.use_count() == 1 && stream->jobs_.empty(); });
  return streams.emplace_back(std::make_shared<Stream>());
}

std::uint64_t Stream::push(Job job) {
  const auto held = lock();
  jobs_.push_back(std::move(job));
  return finished_ + jobs_.size();
}

// NOLINTBEGIN(misc-no-recursion): a wait leads to its signal's stream, at most kLongestChain deep
bool Stream::step(unsigned depth) {
  if (jobs_.empty()) {
    return false;
  }
  for (const Point& wait : jobs_.front().waits) {
    if (!wait.payload->poll(wait.value)) {
      return advance_towards(wait, depth + 1);
    }
  }
  const Job job = std::move(jobs_.front());
  jobs_.pop_front();
  for (const Point& wait : job.waits) {
    wait.payload->consume();
  }
  if (job.run) {
    job.run();
  }
  for (const Point& signal : job.signals) {
    signal.payload->signal(signal.value);
  }
  ++finished_;
  return true;
}

bool Stream::advance_towards(const Point& point, unsigned depth) {
  const auto& streams = the<All>().streams;
  for (std::size_t i = 0; i < streams.size() && depth < kLongestChain; ++i) {
    const auto reaches = [&](const Point& signal) {
      return signal.payload->same_as(*point.payload) &&
             (!point.payload->timeline() || signal.value >= point.value);
    };
    if (signals(streams[i]->jobs_, reaches) && streams[i]->step(depth)) {
      return true;
    }
  }
  return false;
}
// NOLINTEND(misc-no-recursion)

bool Stream::drive(const std::function<bool()>& done, const std::function<bool()>& step) {
  auto deadline = std::chrono::steady_clock::now() + kPatience;
  for (auto held = lock(); !done();) {
    if (step()) {
      deadline = std::chrono::steady_clock::now() + kPatience;
    } else if (!insist(std::chrono::steady_clock::now() < deadline, "endless-wait",
                       "nothing signals a semaphore that is waited for")) {
      return false;
    } else {
      held.unlock();
      std::this_thread::sleep_for(100us);
      held.lock();
    }
  }
  return true;
}

bool Stream::finish(std::uint64_t ticket) {
  const bool finished = drive([&] { return finished_ >= ticket; }, [&] { return step(0); });
  if (!finished) {  // so that the next wait does not sit out the same one
    const auto held = lock();
    finished_ += jobs_.size();
    jobs_.clear();
  }
  return finished;
}

bool Stream::finish_all() {
  auto held = lock();
  const std::uint64_t last = finished_ + jobs_.size();
  held.unlock();
  return finish(last);
}

bool Stream::await(const Point& point) {
  return drive([&] { return point.payload->poll(point.value); },
               [&] { return advance_towards(point, 0); });
}

void Stream::serve_other_processes() {
  for (;;) {
    std::this_thread::sleep_for(500us);
    const auto held = lock();
    for (const auto& stream : the<All>().streams) {
      while (signals(stream->jobs_, [](const Point& signal) { return signal.payload->wanted(); }) &&
             stream->step(0)) {
      }
    }
  }
}

}  // namespace emulated
