// What Speech Dispatcher's module, NVDA's driver and the SAPI engine share: a message goes in, and sound
// comes out in small steps, for as long as any installed voice can make one.
#pragma once

#include <set>

#include "apps/reader/recital.h"

namespace spssx::apps {

// It belongs to one thread at a time. Nothing is computed between steps, so to cancel is to stop asking.
class Reader {
 public:
  explicit Reader(VoicePlaces places = usual_voice_places()) : voices_(std::move(places)) {}
  Reader(const Reader&) = delete;

  InstalledVoices& voices() { return voices_; }

  // As choose_voice, with a notice if the wanted voice cannot be used. It lasts until the voices are next
  // listed.
  const InstalledVoice* choose(const std::string& name, const std::string& language = "");

  // The same, but it throws unless there is a voice, and espeak-ng if the voice needs that. A host that knows
  // this early can give the listener another synthesiser.
  const InstalledVoice& check(const std::string& name, const std::string& language = "");

  void begin(const Message& message, Preferences preferences);  // drops the rest of the last one
  void stop();

  // No sound is longer than `seconds`. Nothing at the end.
  std::optional<Step> next(double seconds);

  void set_gain(double gain) { preferences_.gain = gain; }      // from the next step on
  void set_speed(double speed) { preferences_.speed = speed; }  // from the next sentence that is not yet made

  // Told, once for each cause, why another voice speaks than the one that was chosen. It may be null.
  std::function<void(const std::string&)> notify;

 private:
  void tell(const std::string& voice, const std::string& reason);
  void explain_choice(const VoiceList& voices, const std::string& name);
  void recover(const Recital& recital);

  InstalledVoices voices_;
  VoiceList usable_;  // less those that have failed in this message
  Preferences preferences_;
  std::deque<Part> parts_;
  std::optional<Recital> recital_;
  std::set<std::string> told_;
};

}  // namespace spssx::apps
