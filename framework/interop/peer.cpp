#include "interop/peer.h"

#include <spawn.h>
#include <sys/wait.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <nlohmann/json.hpp>
#include <system_error>

#include "base/on_exit.h"
#include "interop/record_json.h"

namespace interop {

void Line::send_ending(Ending ending, Record record) {
  // One message must hold it.
  record.details.resize(std::min(record.details.size(), kDetailsSent));
  socket_.send({static_cast<char>(ending) + dump(as_json(record))});
}

Socket::Message Line::expect(char kind) {
  std::optional<Socket::Message> message = socket_.receive();
  if (!message) {
    const std::string fate = explain_silence();
    throw Failure(
        {.kind = Record::Kind::crash, .says = say("the other process {}", fate), .came = fate});
  }
  if (const char ending = message->bytes.front(); ending == kSkipped || ending == kFailed) {
    Record record = record_from(nlohmann::json::parse(message->bytes.substr(1)));
    if (ending == kSkipped) {
      throw Skip(std::move(record));
    }
    record.in_second_process = true;
    throw Failure(std::move(record));
  }
  if (message->bytes.front() != kind) {
    throw std::logic_error("the two processes are out of step");
  }
  return std::move(*message);
}

Peer::Peer(std::vector<std::string> arguments, std::pair<Socket, Socket> ends)
    : Line(std::move(ends.first)) {
  arguments.insert(arguments.begin(), "interop-tests");
  arguments.push_back(fmt::format("--peer={}", ends.second.fd()));
  std::vector<char*> words(arguments.size() + 1);
  std::ranges::transform(arguments, words.begin(), [](std::string& word) { return word.data(); });

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  const OnExit destroy([&] { posix_spawn_file_actions_destroy(&actions); });
  // Duplicating a descriptor onto itself lets it survive the exec.
  posix_spawn_file_actions_adddup2(&actions, ends.second.fd(), ends.second.fd());
  // Under an emulator, the kernel may be unable to start this program by itself.
  const char* launcher = std::getenv("INTEROP_LAUNCHER");
  const char* program = launcher != nullptr ? launcher : "/proc/self/exe";
  if (const int error = posix_spawn(&pid_, program, &actions, nullptr, words.data(), environ)) {
    throw std::system_error(error, std::generic_category(), "starting a second process");
  }
}

Peer::~Peer() {
  if (pid_ != 0) {
    kill(pid_, SIGKILL);
    reap();
  }
}

int Peer::reap() {
  int status = 0;
  const pid_t pid = std::exchange(pid_, 0);
  TEMP_FAILURE_RETRY(waitpid(pid, &status, 0));
  return status;
}

std::string Peer::explain_silence() {
  const int status = reap();
  return WIFSIGNALED(status) ? fmt::format("was killed by signal {} ({})", WTERMSIG(status),
                                           strsignal(WTERMSIG(status)))
                             : fmt::format("exited with status {}", WEXITSTATUS(status));
}

void Peer::join() {
  expect(kPassed);
  reap();
}

}  // namespace interop
