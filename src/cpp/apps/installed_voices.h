// The voices on this computer, opened through the C library.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <string_view>
#include <vector>

#include "apps/library.h"
#include "apps/places.h"
#include "engine/speech/voice_choice.h"

namespace spssx::apps {

constexpr char kOnlyLabels[] = " knows labels only, and cannot read text.";  // after a path

class InstalledVoices {
 public:
  explicit InstalledVoices(VoicePlaces places = usual_voice_places()) : places_(std::move(places)) {}

  // By name, and then the built-in one. It looks again each time, so that a voice which was just added or
  // retrained is heard.
  const VoiceList& list();

  // It lasts until the next call. Throws Failure.
  const spssx_voice* open(const InstalledVoice& voice);

  std::function<void(const std::string&)> log;  // told once of each file that has a problem; may be null

 private:
  struct Opened {
    std::string path;
    std::int64_t changed;
    VoiceHandle handle;
  };

  void describe(InstalledVoice& voice);

  VoicePlaces places_;
  VoiceList voices_;
  std::deque<Opened> opened_;  // the latest first
};

}  // namespace spssx::apps
