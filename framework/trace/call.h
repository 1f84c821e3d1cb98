#pragma once

#include "trace/commands.h"
#include "trace/text.h"

namespace interop::trace {

// One call's way through its generated wrapper.
class Call {
 public:
  Call(const char* name, Route& route);
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;
  ~Call();

  // The function to call.
  [[nodiscard]] void* address() const { return route_.address; }
  // For a command that returns the address of another.
  [[nodiscard]] void* wrap_result(const char* name, void* address) const;

  [[nodiscard]] bool listed() const { return listed_; }
  // Takes the arguments before begin(), and the result before end().
  Text& text() { return text_; }
  void begin();
  void end();

 private:
  const char* name_;
  Route& route_;
  bool nested_;
  bool listed_;
  Text text_;
  std::unique_lock<std::mutex> resolving_;
  void* entry_ = nullptr;  // while it is taken out of libepoxy's pointer
};

}  // namespace interop::trace
