#include "trace/call.h"

#include <utility>

#include "trace/hooks.h"
#include "trace/listing.h"

namespace interop::trace {
namespace {

// To resolve a command, libepoxy calls others through the pointers that we have replaced.
thread_local bool inside_a_call = false;

}  // namespace

Call::Call(const char* name, Route& route)
    : name_(name),
      route_(route),
      nested_(std::exchange(inside_a_call, true)),
      listed_(!nested_ && is_listing()) {
  // libepoxy's stub resolves its pointer only if it finds itself there. So the stub goes back for
  // the first call, during which another thread's call of the same command passes unseen.
  if (route_.unresolved != nullptr) {
    resolving_ = std::unique_lock(route_.resolving);
    if (void** pointer = route_.unresolved) {
      entry_ = std::exchange(*pointer, route_.address);
    }
  }
}

Call::~Call() {
  if (entry_ != nullptr) {
    route_.address = std::exchange(*route_.unresolved.load(), entry_);
    route_.unresolved = nullptr;
  }
  inside_a_call = nested_;
}

void* Call::wrap_result(const char* name, void* address) const {
  return nested_ ? address : wrap(name, address);
}

void Call::begin() {
  begin_line(name_ + ('(' + text_.take() + ')'));
}

void Call::end() {
  end_line(name_, text_.take());
}

}  // namespace interop::trace
