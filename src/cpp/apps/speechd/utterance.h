// One message being spoken, a few hundredths of a second at a time.
#pragma once

#include <deque>

#include "apps/library.h"
#include "apps/speechd/script.h"
#include "apps/speechd/server.h"
#include "apps/speechd/settings.h"

namespace spssx::apps {

class Utterance {
 public:
  // With no voice, only the marks are reported.
  Utterance(Server& server, const spssx_voice* voice, Settings settings, Message message);

  // When the next step should be taken. The server plays out all that it holds before it pauses, so it is
  // never given much.
  Clock::time_point due() const;

  bool step();   // false once it has ended
  bool pause();  // true if the server will resume from the very start

 private:
  struct Cue {
    std::int64_t sample;
    std::string mark;
  };

  void begin(std::size_t first);
  bool fetch();
  void take(const spssx_block& block);
  void play(const float* samples, std::size_t count);
  void play_tone();
  void report_marks(std::size_t end);  // those of the pieces before `end` that are not yet reported

  Server& server_;
  const spssx_voice* voice_;
  Settings settings_;
  Message message_;
  Style style_;
  int rate_;

  SpeechHandle speech_;
  std::vector<std::size_t> starts_;
  const float* block_ = nullptr;
  std::int64_t block_start_ = 0, block_end_ = 0, sent_ = 0;  // samples since `begin`
  std::deque<Cue> cues_;
  std::size_t read_ = 0;      // code points of the script that have been spoken
  std::size_t reported_ = 0;  // pieces
  std::string place_;         // the latest of the server's own marks
  bool in_opening_silence_ = true;
  Clock::time_point played_until_ = Clock::now();
};

}  // namespace spssx::apps
