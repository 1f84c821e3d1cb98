// The stream of a case's calls. Nothing is buffered, so it survives a crash.
//
//   name(arguments) = result, outputs   the part from " = " on is written once the call returns
//   name(arguments) ...                 another thread's line came before it returned
//   ... name = result, outputs          and here it did
//   # thread 2                          whose lines follow; the case's own is 1
//   # failed                            what follows is teardown, unless "# recovered" does
//   # recovered                         the case caught that exception, or it was a skip
//   # anything else                     a step of the case
#pragma once

#include <string_view>

namespace interop::trace {

// Lists the calls of all threads on `fd` while it lives, if the wrappers are installed and `fd` is
// not negative. There is one at a time.
class [[nodiscard]] Listing {
 public:
  explicit Listing(int fd);
  Listing(const Listing&) = delete;
  Listing& operator=(const Listing&) = delete;
  ~Listing();
};

bool is_listing();

// These do nothing without a listing.
void note(std::string_view step);
// Once the case's body is over. Later exceptions, such as an experiment's, leave no marks.
void note_ending(bool failed);
void begin_line(std::string_view call);
void end_line(std::string_view name, std::string_view result);

}  // namespace interop::trace
