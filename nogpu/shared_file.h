// Each of our kernel objects is a sealed memory file: its contents, if it has any, and then one
// page that says what it is and holds its state. So a descriptor carries all of it to another
// process, and the real kernel frees it after the last handle, descriptor and mapping.
#pragma once

#include <pthread.h>

#include <array>
#include <atomic>
#include <memory>
#include <new>

#include "keeper.h"

namespace nogpu {

enum class Kind : std::uint32_t { buffer, syncobj, sync_file };

// The start of the last page.
struct Label {
  std::uint64_t magic;
  Kind kind;
  std::uint64_t size;  // of the contents
  std::int64_t made_at;
};

// Nothing, unless `fd` is one of our files of that kind. It needs no lock and keeps errno.
std::optional<Label> read_label(int fd, Kind kind);
// Gives an empty memory file its size, label and seals.
void write_label(int fd, Kind kind, std::uint64_t size);

class SharedFile {
 public:
  static std::shared_ptr<SharedFile> create(Kind kind, std::uint64_t size);
  // Gives the same object for as long as the process has one for that file.
  static std::shared_ptr<SharedFile> import(int fd, Kind kind);

  template <typename... Source>
  explicit SharedFile(const Source&... source) : file_(source...) {}
  ~SharedFile();
  SharedFile(const SharedFile&) = delete;
  SharedFile& operator=(const SharedFile&) = delete;

  std::uint64_t size() const { return page_->label.size; }
  Fd open(int flags) const { return file_.open(flags); }

  // The state, which starts as zeros. Other processes wait for it while the result exists.
  template <typename State>
  auto state() const {
    static_assert(sizeof(State) <= sizeof(Page::state) && std::is_trivially_copyable_v<State>);
    if (pthread_mutex_lock(&page_->mutex) == EOWNERDEAD) {
      pthread_mutex_consistent(&page_->mutex);
    }
    const auto unlock = [page = page_](State*) { pthread_mutex_unlock(&page->mutex); };
    return std::unique_ptr<State, decltype(unlock)>(
        std::launder(reinterpret_cast<State*>(page_->state.data())), unlock);
  }

  // For waiting on the state, from any process: read changes(), look at the state, and then sleep.
  std::uint32_t changes() const { return page_->changes; }
  void announce_change() const;
  void sleep(std::uint32_t changes_seen, std::int64_t deadline) const;

 private:
  struct Page {
    Label label;
    pthread_mutex_t mutex;
    std::atomic<std::uint32_t> changes;
    alignas(std::uint64_t) std::array<std::byte, 1024> state;
  };

  void attach(int fd, std::uint64_t size);

  KeptFile file_;
  Page* page_ = nullptr;
  ino_t inode_ = 0;
};

}  // namespace nogpu
