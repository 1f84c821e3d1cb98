#pragma once

#include <optional>
#include <string>
#include <utility>

#include "base/fd.h"

namespace interop {

// One end of a Unix socket that carries whole messages, each with a file descriptor or none.
class Socket {
 public:
  struct Message {
    std::string bytes{};  // never empty
    UniqueFd fd{};
  };

  static std::pair<Socket, Socket> make_pair();
  explicit Socket(UniqueFd socket) : socket_(std::move(socket)) {}

  [[nodiscard]] int fd() const { return socket_.get(); }
  // A message to an end that has closed is lost; the next receive() shows that.
  void send(const Message& message) const;
  // Nothing, if the other end has closed. Fails the case if it stays silent for too long.
  [[nodiscard]] std::optional<Message> receive() const;

 private:
  UniqueFd socket_;
};

}  // namespace interop
