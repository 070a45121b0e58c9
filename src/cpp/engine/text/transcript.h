// What is said, before it is known where the speaker pauses.
#pragma once

#include <string>
#include <vector>

#include "engine/text/contexts.h"

namespace spssx {

// There is a gap before each token and after the last.
struct Transcript {
  Sentence written;
  std::vector<std::vector<SpokenWord>> spoken;  // for each token, one word or more
};

// Which gaps hold a pause: both ends and those at punctuation, unless SSML says otherwise.
std::vector<bool> default_pauses(const Transcript& transcript);

Label label_of(const Transcript& transcript, const std::vector<bool>& pauses);

// Two lines: the words as they are spoken, and their IPA.
std::vector<std::string> shown_lines(const Transcript& transcript);

}  // namespace spssx
