#include "keeper.h"

#include <fcntl.h>
#include <linux/close_range.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <condition_variable>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <future>
#include <list>
#include <thread>
#include <vector>

#include "process.h"

namespace nogpu {

// One thread and its table of descriptors. It lives as long as the process.
class Keeper {
 public:
  Keeper() {
    // The application's signal handlers must not run where its descriptors are missing.
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    std::thread([this] { serve(); }).detach();
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
  }

  // A forked child inherits this object, but not its thread.
  bool is_running() const { return process_ == getpid(); }
  bool has_room() const { return is_running() && !is_full_; }
  void set_full() { is_full_ = true; }
  std::string path(int number) const { return folder_ + std::to_string(number); }

  int create() {
    // Many at a time, since waking a thread on a busy machine takes far longer than making a file.
    constexpr std::size_t kBatch = 32;
    if (stock_.empty()) {
      auto filled = post([this] {
        while (stock_.size() < kBatch) {
          stock_.push_back(new_memory_file().release());
        }
      });
      filled.wait();
      if (stock_.empty()) {
        filled.get();
      }
    }
    const int number = stock_.back();
    stock_.pop_back();
    return number;
  }

  int adopt(const std::string& path) {
    int number = -1;
    post([&] { number = open_file(path, O_RDWR | O_CLOEXEC).release(); }).get();
    return number;
  }

  void drop(int number) {
    is_full_ = false;
    post([number] { syscall(SYS_close, number); });
  }

 private:
  template <typename Job>
  std::future<void> post(const Job& job) {
    const std::lock_guard guard(mutex_);
    posted_.notify_one();
    return jobs_.emplace_back(job).get_future();
  }

  [[noreturn]] void serve() {
    pthread_setname_np(pthread_self(), "nogpu-keeper");
    folder_ = descriptor_folder();
    if (folder_.empty() || syscall(SYS_close_range, 0, ~0U, CLOSE_RANGE_UNSHARE) != 0) {
      perror("interop-nogpu needs /proc, and close_range from Linux 5.9");
      std::abort();
    }
    while (true) {
      std::unique_lock guard(mutex_);
      posted_.wait(guard, [this] { return !jobs_.empty(); });
      auto job = std::move(jobs_.front());
      jobs_.pop_front();
      guard.unlock();
      job();
    }
  }

  std::mutex mutex_;
  std::condition_variable posted_;
  std::deque<std::packaged_task<void()>> jobs_;
  pid_t process_ = getpid();
  std::string folder_;
  std::vector<int> stock_;
  bool is_full_ = false;
};

// The limit on descriptors applies to each table, so another keeper makes more room.
template <typename Take>
void KeptFile::find_room(const Take& take) {
  auto& keepers = the<std::list<Keeper*>>();
  for (Keeper* keeper : keepers) {
    try {
      if (keeper->has_room()) {
        number_ = take(*keeper);
        keeper_ = keeper;
        return;
      }
    } catch (const Refusal& refusal) {
      insist(refusal.error == EMFILE, refusal.error);
      keeper->set_full();
    }
  }
  keeper_ = keepers.emplace_back(new Keeper());
  number_ = take(*keeper_);
}

KeptFile::KeptFile() {
  find_room([](Keeper& keeper) { return keeper.create(); });
}

KeptFile::KeptFile(int fd) {
  const std::string path = descriptor_folder() + std::to_string(fd);
  find_room([&](Keeper& keeper) { return keeper.adopt(path); });
}

bool KeptFile::is_inherited() const {
  return !keeper_->is_running();
}

KeptFile::~KeptFile() {
  if (!is_inherited()) {
    keeper_->drop(number_);
  }
}

Fd KeptFile::open(int flags) const {
  insist(!is_inherited(), ESTALE);
  return open_file(keeper_->path(number_), flags);
}

}  // namespace nogpu
