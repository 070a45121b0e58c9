// The C interface, with handles that close themselves and errors that are thrown.
#pragma once

#include <algorithm>
#include <memory>
#include <stdexcept>
#include <string>

#include "spssx.h"

namespace spssx::apps {

// One sentence for the user.
struct Failure : std::runtime_error {
  explicit Failure(const std::string& sentence, spssx_status status = SPSSX_BAD_INPUT)
      : std::runtime_error(sentence), status(status) {}

  spssx_status status;
};

inline spssx_status checked(spssx_status status) {
  if (status < 0) throw Failure(spssx_last_error(), status);
  return status;
}

struct Closer {
  void operator()(spssx_voice* voice) const { spssx_voice_close(voice); }
  void operator()(spssx_speech* speech) const { spssx_speech_close(speech); }
};
using VoiceHandle = std::unique_ptr<spssx_voice, Closer>;
using SpeechHandle = std::unique_ptr<spssx_speech, Closer>;

inline VoiceHandle open_voice(const std::string& path) {
  spssx_voice* voice;
  checked(spssx_voice_open(path.c_str(), &voice));
  return VoiceHandle(voice);
}

inline SpeechHandle open_speech(const spssx_voice* voice) {
  spssx_speech* speech;
  checked(spssx_speech_open(voice, &speech));
  return SpeechHandle(speech);
}

// 16 bits a sample, the low byte first.
inline std::string pcm_bytes(const float* samples, std::size_t count) {
  constexpr float kRounder = 0x1.8p23f;  // adding it leaves no bit for a fraction
  std::string bytes(2 * count, '\0');
  for (std::size_t i = 0; i < count; ++i) {
    const float shifted = std::clamp(samples[i] * 32768, -32768.f, 32767.f) + kRounder;
    const auto value = unsigned(int(shifted) - int(kRounder));
    bytes[2 * i] = char(value), bytes[2 * i + 1] = char(value >> 8);
  }
  return bytes;
}

}  // namespace spssx::apps
