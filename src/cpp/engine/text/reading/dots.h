// Whether a dot ends a sentence.
#pragma once

#include "engine/text/rules/matcher.h"

namespace spssx::reading {

// Whether a dot after a word that no rule knows belongs to it: an initial, an abbreviation or an ordinal.
bool takes_a_dot(std::u32string_view word, const LanguageRules& language);

// Whether a sentence ends with the abbreviation whose dot is atom `dot`. With the tag "open" none does, and
// with "last" any capital starts the next.
bool ends_sentence(Matcher& matcher, std::size_t dot, std::string_view tag);

}  // namespace spssx::reading
