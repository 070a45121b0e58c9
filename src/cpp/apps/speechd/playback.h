// One message on its way to the server, a few hundredths of a second at a time.
#pragma once

#include "apps/reader/reader.h"
#include "apps/speechd/server.h"

namespace spssx::apps {

class Playback {
 public:
  // The reader has begun the message.
  Playback(Server& server, Reader& reader) : server_(server), reader_(reader) {}

  // When the next step should be taken. The server plays out all that it holds before it pauses, so it is
  // never given much.
  Clock::time_point due() const;

  bool step();   // false once it has ended
  bool pause();  // true if the server will resume from the very start

 private:
  void play(const std::vector<float>& samples);

  Server& server_;
  Reader& reader_;
  int rate_ = 16000;   // of the latest sound
  std::string place_;  // the latest of the server's own marks
  Clock::time_point played_until_ = Clock::now();
};

}  // namespace spssx::apps
