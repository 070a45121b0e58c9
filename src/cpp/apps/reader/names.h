// What a voice calls the things that it cannot simply read. `language` is espeak-ng's code; one that has no
// names here gets the English ones.
#pragma once

#include <string>
#include <string_view>

namespace spssx::apps {

struct NamedLetter {
  std::u32string letter;   // to be spelt; empty for a combining mark alone
  std::u32string accents;  // words to follow it
};

// `character` is one character and its combining marks. A letter of the language's own alphabet, such as
// Spanish ñ, keeps its accent, since it has a name as a whole.
NamedLetter name_accents(std::u32string_view character, const std::string& language);

std::u32string script_name(std::string_view script, const std::string& language);

// Whether espeak-ng has a name for each of the script's letters, whatever the language.
bool can_be_spelt(std::string_view script);

// The word for a character, to be followed by its number.
std::u32string word_for_character(const std::string& language);

}  // namespace spssx::apps
