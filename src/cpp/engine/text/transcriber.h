// From a sentence's written words to its spoken ones, as one voice says them.
#pragma once

#include <array>
#include <atomic>
#include <string>
#include <vector>

#include "engine/text/front_end.h"
#include "engine/text/lexicon.h"
#include "engine/text/pronounce.h"
#include "engine/text/transcript.h"

namespace spssx {

// Tells whether a message is news. It forgets some when it has seen hundreds, and it needs no lock.
class SeenMessages {
 public:
  bool is_new(const std::string& message);

 private:
  std::array<std::atomic<std::size_t>, 1024> hashes_{};
};

struct Transcriber {
  const FrontEndSettings& settings;
  const std::vector<std::u32string>& heard;  // sorted
  Lexicon lexicon;                           // overrides the voice's
  Warn warn;

  const std::string* listed(std::string_view word) const;

  // Leaves out the tokens that cannot be read, with a warning.
  Transcript transcribe(Sentence sentence) const;

 private:
  void join_listed(std::vector<Token>& tokens) const;
  std::vector<Spoken> pronounce_phrase(Span<const Token> tokens) const;
  Spoken overridden(const Reading& reading, Spoken usual) const;
  SpokenWord spoken_word(const Phones& phones) const;
};

}  // namespace spssx
