// The phones of each word of a phrase.
#pragma once

#include <string>
#include <vector>

#include "engine/error.h"
#include "engine/text/syllables.h"

namespace spssx {

struct PhraseWord {
  std::string text;
  bool touches = false;  // no space parts it from the word before, as in Chinese
  bool spelt = false;    // a letter, to be said by its name
};

using Spoken = std::vector<Phones>;  // one written word may be several spoken ones, as a number is

std::vector<Spoken> pronounce(const std::vector<PhraseWord>& phrase, const std::string& language,
                              const Warn& warn);

}  // namespace spssx
