// Phones from what a person wrote: IPA, or the letters of a word.
#pragma once

#include <string_view>
#include <vector>

#include "engine/text/syllables.h"

namespace spssx {

constexpr std::string_view kLettersOnly = "letters";

// One phone a letter. Accents stay on their letter; vowel signs and Hangul's parts count as letters.
Phones spell(std::u32string_view word);

// Whether it has no sign but the IPA's, as people type them.
bool is_ipa(std::u32string_view written);

// Of a lexicon's entry, where spaces separate phones. Throws half a sentence if it is no pronunciation.
Phones phones_of(std::string_view written, std::string_view language);

// Of SSML's IPA, where spaces separate words unless each piece is one phone. Throws likewise.
std::vector<Phones> words_of_ipa(std::string_view written);

// IPA without spaces. Ties, tʃ, dʒ and vowels that glide to ɪ or ʊ are one phoneme.
std::vector<Phoneme> unspaced_phonemes(std::u32string_view ipa);

// In quotes, and cut short.
std::string quoted_start(std::u32string_view text);

}  // namespace spssx
