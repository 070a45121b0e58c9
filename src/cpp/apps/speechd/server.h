// The pipes to Speech Dispatcher: its commands arrive on stdin, and replies and events leave on stdout.
#pragma once

#include <chrono>
#include <string>
#include <string_view>
#include <vector>

namespace spssx::apps {

using Clock = std::chrono::steady_clock;

struct ServerLeft {};

class Server {
 public:
  bool has_command(Clock::time_point deadline);  // waits no longer than that
  std::string line();
  std::vector<std::string> lines();  // up to a lone dot

  void send(const std::string& line);
  void send_audio(const float* samples, std::size_t count, int rate);
  void send_mark(const std::string& name) { send("700-" + name + "\n700 INDEX MARK"); }

 private:
  std::string held_;
  std::size_t taken_ = 0;
};

void log(const std::string& sentence);  // the server keeps it in spssx.log

}  // namespace spssx::apps
