// What the fuzzers ask of the C interface: a refusal is one sentence, and sound lies within ±1.
#pragma once

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string_view>

#include "spssx.h"

namespace fuzz {

inline bool accepted(spssx_status status) {
  if (status >= 0) return true;
  const char* sentence = spssx_last_error();
  if (status == SPSSX_INTERNAL || status == SPSSX_BAD_ARGUMENT || !*sentence || std::strchr(sentence, '\n')) {
    std::fprintf(stderr, "status %d: %s\n", status, sentence);
    std::abort();
  }
  return false;
}

inline void speak_labels(const spssx_voice* voice, std::string_view labels, bool keep_timing) {
  spssx_speech* speech = nullptr;
  spssx_block block;
  spssx_speech_open(voice, &speech);
  if (accepted(spssx_speech_write_labels(speech, labels.data(), labels.size(), keep_timing)) &&
      accepted(spssx_speech_read(speech, &block)))
    for (std::size_t i = 0; i < block.sample_count; ++i)
      if (!(std::abs(block.samples[i]) <= 1)) std::abort();
  spssx_speech_close(speech);
}

// The text is not ended, so nothing is spoken: a sound voice may draw a word out for half an hour.
inline void load_front_end(const spssx_voice* voice) {
  spssx_speech* speech = nullptr;
  spssx_block block;
  spssx_speech_open(voice, &speech);
  if (accepted(spssx_speech_write(speech, "Sami", 4))) accepted(spssx_speech_read(speech, &block));
  spssx_speech_close(speech);
}

}  // namespace fuzz
