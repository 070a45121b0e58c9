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
  bool spelt = false;    // letters, to be said by their names; a small s after capitals is a plural's
};

using Spoken = std::vector<Phones>;  // one written word may be several spoken ones, as a number is

std::vector<Spoken> pronounce(const std::vector<PhraseWord>& phrase, const std::string& language,
                              const Warn& warn);

// Words or syllables that sound like a word. In "kee-AH-noo" the syllable in capitals takes the stress.
Spoken pronounce_respelling(const std::string& respelling, const std::string& language, const Warn& warn);

// The consonants of an elided word, such as "l'", as they sound before a vowel.
Phones pronounce_elided(const std::string& elided, const std::string& language);

// Adds the s of a plural or a possessive, as the language says it after this word.
void add_final_s(Phones& word, const std::string& language);

}  // namespace spssx
