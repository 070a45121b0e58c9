// A WAV file written block by block. It takes the place of an older file only once it is complete.
#pragma once

#include <optional>
#include <vector>

#include "apps/say/files.h"

namespace spssx::apps {

struct ListenerLeft {};  // the pipe was closed, which is no error

std::string unused_wav_name(const std::string& stem);  // STEM.wav, or else STEM-2.wav and so on

class WavOutput {
 public:
  // `given` is "-" or nothing for stdout. It must be none of the `inputs`.
  WavOutput(const std::optional<std::string>& given, const std::vector<std::string>& inputs, int rate);
  ~WavOutput();

  void write(const float* samples, std::size_t count);
  void finish();

 private:
  void open(const std::vector<std::string>& inputs);
  [[noreturn]] void fail(const std::string& reason) const;

  std::string name_, target_, partial_;
  std::optional<File> file_;
  int rate_;
  std::optional<std::int64_t> start_;  // of the header, once it is written; negative in a pipe
  std::uint64_t bytes_ = 0;
};

}  // namespace spssx::apps
