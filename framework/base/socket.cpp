#include "base/socket.h"

#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <system_error>

#include "base/errors.h"

namespace interop {
namespace {

constexpr std::size_t kLongestMessage = 16384;
// Short of the runner's default limit for a case.
constexpr int kLongestSilenceSeconds = 50;

struct alignas(cmsghdr) ControlSpace {
  std::array<char, CMSG_SPACE(sizeof(int))> bytes{};
};

[[noreturn]] void throw_errno(const char* action) {
  throw std::system_error(errno, std::generic_category(), action);
}

}  // namespace

std::pair<Socket, Socket> Socket::make_pair() {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw_errno("socketpair");
  }
  return {Socket(UniqueFd(ends[0])), Socket(UniqueFd(ends[1]))};
}

void Socket::send(const Message& message) const {
  iovec data{const_cast<char*>(message.bytes.data()),
             std::min(message.bytes.size(), kLongestMessage)};
  msghdr header{.msg_iov = &data, .msg_iovlen = 1};
  ControlSpace control;
  if (const int sent = message.fd.get(); sent >= 0) {
    header.msg_control = control.bytes.data();
    header.msg_controllen = control.bytes.size();
    cmsghdr* rights = CMSG_FIRSTHDR(&header);
    rights->cmsg_len = CMSG_LEN(sizeof sent);
    rights->cmsg_level = SOL_SOCKET;
    rights->cmsg_type = SCM_RIGHTS;
    std::memcpy(CMSG_DATA(rights), &sent, sizeof sent);
  }
  if (TEMP_FAILURE_RETRY(sendmsg(fd(), &header, MSG_NOSIGNAL)) < 0 && errno != EPIPE &&
      errno != ECONNRESET) {
    throw_errno("sendmsg");
  }
}

std::optional<Socket::Message> Socket::receive() const {
  pollfd readable{.fd = fd(), .events = POLLIN};
  check(TEMP_FAILURE_RETRY(poll(&readable, 1, kLongestSilenceSeconds * 1000)) > 0,
        "the other process was silent for {} s", kLongestSilenceSeconds);
  Message message{.bytes = std::string(kLongestMessage, 0)};
  iovec data{message.bytes.data(), message.bytes.size()};
  ControlSpace control;
  msghdr header{.msg_iov = &data,
                .msg_iovlen = 1,
                .msg_control = control.bytes.data(),
                .msg_controllen = control.bytes.size()};
  ssize_t size = TEMP_FAILURE_RETRY(recvmsg(fd(), &header, MSG_CMSG_CLOEXEC));
  if (size < 0 && errno == ECONNRESET) {  // it left a message of ours unread; its own still follow
    size = TEMP_FAILURE_RETRY(recvmsg(fd(), &header, MSG_CMSG_CLOEXEC));
  }
  if (size <= 0) {
    return std::nullopt;
  }
  message.bytes.resize(size);
  if (const cmsghdr* rights = CMSG_FIRSTHDR(&header)) {
    int received = -1;
    std::memcpy(&received, CMSG_DATA(rights), sizeof received);
    message.fd = UniqueFd(received);
  }
  return message;
}

}  // namespace interop
