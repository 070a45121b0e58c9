// One stretch of speaking: text or labels go in, and blocks of sound come out as they are asked for.
#pragma once

#include <atomic>
#include <deque>

#include "engine/speech/renderer.h"

namespace spssx {

// A call out of order throws std::invalid_argument, and input that cannot be spoken throws Error.
class Speech {
 public:
  enum Status { kReady, kDone, kNeedsText, kCancelled };

  explicit Speech(std::shared_ptr<const Voice> voice) : voice_(std::move(voice)), renderer_(*voice_) {}

  const Voice& voice() const { return *voice_; }

  void set(Index control, double value);
  void set_lexicon(std::string lexicon);

  void write(std::string_view text);
  void write(Label label, bool keep_timing);
  void write(Plan plan);  // features that fit the voice, to be spoken as they are
  void end();

  // The next utterance's features, in place of its sound.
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

  std::shared_ptr<const Voice> voice_;
  Controls controls_;
  std::string lexicon_;
  std::optional<TextReader> text_;
  std::deque<Utterance> labels_;
  std::deque<Plan> plans_;
  Renderer renderer_;
  Index spoken_ = 0;  // frames
  bool begun_ = false, ended_ = false;
  std::atomic<bool> cancelled_{false};
};

}  // namespace spssx
