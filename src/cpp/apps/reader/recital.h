// One part of a message as one voice says it: levelled sound, and the marks and words in their places.
#pragma once

#include <deque>

#include "apps/reader/leveller.h"
#include "apps/reader/parts.h"
#include "apps/reader/script.h"

namespace spssx::apps {

// What the listener has chosen.
struct Preferences {
  std::string voice, language;                         // either may be empty
  double speed = 1, pitch_shift = 0, pitch_range = 1;  // as spssx_control has them
  double gain = 1;                                     // from 0 to 1, which is full volume
  int punctuation = 0;
  bool spelling = false;
  Capitals capitals = Capitals::kUnmarked;
  int rate = 0;  // samples a second; 0 leaves each voice its own
};

struct Step {
  enum Kind { kSound, kMark, kWord };

  Kind kind = kSound;
  std::vector<float> samples;
  int rate = 0;
  std::string mark;
  std::size_t first = 0, end = 0;  // of the word that starts now; see Piece::origin
};

class Recital {
 public:
  // `preferences` outlives this, and its speed and gain may change meanwhile.
  Recital(Part part, InstalledVoices& voices, const Preferences& preferences);

  // No sound is longer than `seconds`. Nothing at the end, which a failure brings early.
  std::optional<Step> next(double seconds);

  // These tell how it ended.
  const Part& part() const { return part_; }
  const std::optional<Failure>& failure() const { return failure_; }
  bool said_a_word() const { return spoken_ > 0; }
  Message rest() const;  // what was left unsaid

 private:
  struct Cue {
    enum Kind { kMark, kTone, kWord };

    Kind kind;
    std::int64_t sample;     // from the engine's first
    std::size_t first, end;  // a word's origins, or the pieces up to a mark
  };

  SpeechHandle begin(const spssx_voice* voice, const std::string& ssml) const;
  double gain_without_markup(const spssx_voice* voice) const;
  void fetch();
  void take(const spssx_block& block);
  void level(const spssx_block& block);
  std::optional<Step> next_mark();
  Step next_sound(double seconds);
  Step tone() const;

  Part part_;
  const Preferences& preferences_;
  int rate_ = 0;
  Script script_;
  SpeechHandle speech_;  // null once the engine has no more to give
  std::optional<Failure> failure_;
  std::optional<Leveller> leveller_;

  bool in_opening_silence_ = true;
  std::vector<float> opening_;  // the silence so far
  std::int64_t skipped_ = 0;    // how much of it was left out
  std::vector<float> ready_;
  std::int64_t sent_ = 0;
  std::deque<Cue> cues_;
  std::size_t spoken_ = 0;                    // code points of the script
  std::size_t reported_ = 0, to_report_ = 0;  // pieces whose marks have been reported, and are due to be
};

}  // namespace spssx::apps
