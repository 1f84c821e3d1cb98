#include "trace/listing.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <exception>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "trace/hooks.h"

namespace interop::trace {
namespace {

class Stream {
 public:
  explicit Stream(int fd) : fd_(fd) {}

  void note(std::string_view step) {
    follow_exceptions();
    std::string line = "# " + std::string(step);
    std::ranges::replace(line, '\n', ' ');
    start(line + '\n');
  }

  void note_ending(bool failed) {
    mark(failed);
    ended_ = true;
  }

  void begin_line(std::string_view call) {
    follow_exceptions();
    start(call);
    unfinished_ = true;
  }

  void end_line(std::string_view name, std::string_view result) {
    const std::string rest = " = " + std::string(result) + '\n';
    if (unfinished_ && writer_ == std::this_thread::get_id()) {
      unfinished_ = false;
      put(rest);
    } else {
      start("... " + std::string(name) + rest);
    }
  }

 private:
  void follow_exceptions() {
    if (!ended_ && std::this_thread::get_id() == threads_.front()) {
      mark(std::uncaught_exceptions() > 0);
    }
  }

  void mark(bool failed) {
    if (std::exchange(failed_, failed) != failed) {
      start(failed ? "# failed\n" : "# recovered\n");
    }
  }

  // Interrupts another thread's line. Waiting for it could deadlock: its call may wait for ours.
  void start(std::string_view text) {
    if (std::exchange(unfinished_, false)) {
      put(" ...\n");
    }
    const std::thread::id self = std::this_thread::get_id();
    if (std::exchange(writer_, self) != self) {
      const std::size_t index = std::ranges::find(threads_, self) - threads_.begin();
      if (index == threads_.size()) {
        threads_.push_back(self);
      }
      put("# thread " + std::to_string(index + 1) + '\n');
    }
    put(text);
  }

  // A full disk must not change a verdict.
  void put(std::string_view text) const {
    while (!text.empty()) {
      const ssize_t written = write(fd_, text.data(), text.size());
      if (written < 0 && errno != EINTR) {
        return;
      }
      text.remove_prefix(std::max<ssize_t>(written, 0));
    }
  }

  int fd_;
  std::thread::id writer_ = std::this_thread::get_id();  // of the last line
  std::vector<std::thread::id> threads_{writer_};
  bool unfinished_ = false;
  bool failed_ = false;
  bool ended_ = false;
};

// Global, because a wrapper has its command's signature and so gets no argument of ours.
std::mutex stream_mutex;
std::optional<Stream> stream;

template <typename... Arguments>
void on_stream(void (Stream::*action)(Arguments...), Arguments... arguments) {
  const std::scoped_lock lock(stream_mutex);
  if (stream) {
    (*stream.*action)(arguments...);
  }
}

}  // namespace

Listing::Listing(int fd) {
  const std::scoped_lock lock(stream_mutex);
  if (installed() && fd >= 0) {
    stream.emplace(fd);
  }
}

Listing::~Listing() {
  const std::scoped_lock lock(stream_mutex);
  stream.reset();
}

bool is_listing() {
  const std::scoped_lock lock(stream_mutex);
  return stream.has_value();
}

void note(std::string_view step) {
  on_stream(&Stream::note, step);
}

void note_ending(bool failed) {
  on_stream(&Stream::note_ending, failed);
}

void begin_line(std::string_view call) {
  on_stream(&Stream::begin_line, call);
}

void end_line(std::string_view name, std::string_view result) {
  on_stream(&Stream::end_line, name, result);
}

}  // namespace interop::trace
