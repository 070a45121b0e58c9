// What is said, before it is known where the speaker pauses.
#pragma once

#include <string>
#include <vector>

#include "engine/text/contexts.h"

namespace spssx {

class FrontEnd;

// There is a gap before each token and after the last.
struct Transcript {
  Sentence written;
  std::vector<std::vector<SpokenWord>> spoken;  // for each token, one word or more
  const FrontEnd* voice = nullptr;              // whose phones they are
  // Another voice says what comes just before, or just after, with no punctuation between.
  bool takes_over = false, hands_over = false;
};

// Which gaps hold a pause: both ends and those at punctuation, unless SSML says otherwise.
std::vector<bool> default_pauses(const Transcript& transcript);

Label label_of(const Transcript& transcript, const std::vector<bool>& pauses);

// Two lines: the words as they are spoken, and their IPA.
std::vector<std::string> shown_lines(const Transcript& transcript);

}  // namespace spssx
