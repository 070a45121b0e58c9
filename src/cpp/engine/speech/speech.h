// One stretch of speaking: text or labels go in, and blocks of sound come out as they are asked for.
#pragma once

#include <atomic>
#include <deque>

#include "engine/speech/guest_voices.h"
#include "engine/speech/renderer.h"

namespace spssx {

// A call out of order throws std::invalid_argument, and input that cannot be spoken throws Error.
class Speech {
 public:
  enum Status { kReady, kDone, kNeedsText, kCancelled };

  explicit Speech(std::shared_ptr<const Voice> voice);

  const Voice& voice() const { return *voice_; }

  void set(Index control, double value);
  // The content of a lexicon file, which the first write checks. Messages call it `where`.
  void set_lexicon(std::string lexicon, std::string where = "The lexicon");

  void write(std::string_view text);
  void write(Label label, bool keep_timing);
  void write(Plan plan);  // features that fit the voice, to be spoken as they are
  void end();

  // The next utterance's words and their IPA, in place of its sound.
  Status show(std::vector<std::string>& lines);
  // Its features, in place of its sound. Other voices' features would not fit, so this voice says everything.
  Status plan(Plan& out);
  Status read(Block& out);
  void cancel() { cancelled_ = true; }

  Warn warn;  // may be null

 private:
  struct Utterance {
    Label label;
    bool keep_timing;
  };

  void begin_writing(bool text);
  Status next_plan(Plan& out);
  Warn passing_on();  // to whatever `warn` is by then

  std::shared_ptr<const Voice> voice_;
  Controls controls_;
  std::string lexicon_, lexicon_name_;
  GuestVoices guests_;
  std::optional<TextReader> text_;
  std::deque<Utterance> labels_;
  std::deque<Plan> plans_;
  // A text may call on other voices. Each stretch of one voice has its own renderer, whose times start at 0.
  const Voice *planning_, *rendering_;
  Index spoken_ = 0;                               // frames that `planning_` has planned in its stretch
  double planned_start_ = 0, rendered_start_ = 0;  // seconds before those stretches
  std::optional<Plan> waiting_;
  std::optional<Renderer> renderer_;
  bool begun_ = false, ended_ = false;
  std::atomic<bool> cancelled_{false};
};

}  // namespace spssx
