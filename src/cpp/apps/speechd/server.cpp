#include "apps/speechd/server.h"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

#include "apps/library.h"

namespace spssx::apps {

bool Server::has_command(Clock::time_point deadline) {
  if (taken_ < held_.size()) return true;
  const auto wait = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now()).count();
  pollfd input{STDIN_FILENO, POLLIN, 0};
  return poll(&input, 1, wait > 0 ? int(wait) : 0) > 0;
}

std::string Server::line() {
  std::size_t end = held_.find('\n', taken_);
  while (end == held_.npos) {
    char bytes[1 << 14];
    const ssize_t size = read(STDIN_FILENO, bytes, sizeof bytes);
    if (size < 0 && errno == EINTR) continue;
    if (size <= 0) throw ServerLeft();
    held_.erase(0, taken_).append(bytes, size);
    taken_ = 0;
    end = held_.find('\n', held_.size() - size);
  }
  const std::size_t start = taken_;
  taken_ = end + 1;
  return held_.substr(start, end - start);
}

std::vector<std::string> Server::lines() {
  std::vector<std::string> all;
  for (std::string next; (next = line()) != ".";) all.push_back(next.substr(next.rfind("..", 0) == 0));
  return all;
}

void Server::send(const std::string& line) {
  const std::string whole = line + '\n';
  for (std::string_view rest = whole; !rest.empty();) {
    const ssize_t size = write(STDOUT_FILENO, rest.data(), rest.size());
    if (size < 0 && errno != EINTR) throw ServerLeft();
    if (size > 0) rest.remove_prefix(size);
  }
}

void Server::send_audio(const float* samples, std::size_t count, int rate) {
  constexpr char kEscape = 0x7D, kFlipped = 0x20;
  std::string event = "705-bits=16\n705-num_channels=1\n705-sample_rate=" + std::to_string(rate) +
                      "\n705-num_samples=" + std::to_string(count) + "\n705-big_endian=0\n705-AUDIO" + '\0';
  for (const char byte : pcm_bytes(samples, count)) {
    if (byte == '\n' || byte == kEscape)
      (event += kEscape) += char(byte ^ kFlipped);
    else
      event += byte;
  }
  send(event + "\n705 AUDIO");
}

void log(const std::string& sentence) { std::fprintf(stderr, "%s\n", sentence.c_str()); }

}  // namespace spssx::apps
