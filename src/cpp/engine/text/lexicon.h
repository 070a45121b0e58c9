// A user's own pronunciations: a word and its IPA on each line.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "engine/error.h"

namespace spssx {

using Lexicon = std::map<std::string, std::string>;  // a word, and its pronunciation as it was written

// `text` is a file's, in UTF-8. Error names the line of `where` that is wrong.
Lexicon read_lexicon(std::string_view text, const std::string& language, const std::string& where,
                     const Warn& warn);

// The pronunciation, or null. An entry with the word's own capitals comes first.
const std::string* look_up(const Lexicon& lexicon, std::string_view word);

}  // namespace spssx
