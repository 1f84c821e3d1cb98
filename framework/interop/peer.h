// A second process for a case. It runs the same body, on the same devices and with the same seed,
// and there Interop::as_peer() is set.
#pragma once

#include <sys/types.h>

#include <cstring>
#include <string>
#include <type_traits>
#include <vector>

#include "base/errors.h"
#include "base/socket.h"

namespace interop {

// Either process's line to the other.
class Line {
 public:
  template <typename Data>
  struct Received {
    Data data;
    UniqueFd fd;
  };

  explicit Line(Socket socket) : socket_(std::move(socket)) {}
  Line(const Line&) = delete;
  Line& operator=(const Line&) = delete;
  virtual ~Line() = default;

  template <typename Data = char>
  void send(const Data& data = {}, UniqueFd fd = {}) {
    static_assert(std::is_trivially_copyable_v<Data>);
    socket_.send(
        {kData + std::string(reinterpret_cast<const char*>(&data), sizeof data), std::move(fd)});
  }

  // If the other process has failed or skipped instead of sending, so does this one.
  template <typename Data = char>
  Received<Data> receive() {
    Socket::Message message = expect(kData);
    Received<Data> received{.fd = std::move(message.fd)};
    std::memcpy(&received.data, message.bytes.data() + 1,
                std::min(sizeof(Data), message.bytes.size() - 1));
    return received;
  }

  // The second process's last message.
  enum Ending : char { kPassed = 'P', kSkipped = 'S', kFailed = 'F' };
  void send_ending(Ending ending, Record record);

 protected:
  Socket::Message expect(char kind);
  virtual std::string explain_silence() { return "has gone"; }

 private:
  static constexpr char kData = 'D';
  static constexpr std::size_t kDetailsSent = 4;

  Socket socket_;
};

class Peer : public Line {
 public:
  // Starts this program again, with `arguments` and then the option that names the socket.
  explicit Peer(const std::vector<std::string>& arguments) : Peer(arguments, Socket::make_pair()) {}
  ~Peer() override;

  // Waits until the process has exited, and takes on its verdict.
  void join();

 private:
  Peer(std::vector<std::string> arguments, std::pair<Socket, Socket> ends);
  std::string explain_silence() override;
  int reap();

  pid_t pid_ = 0;
};

}  // namespace interop
