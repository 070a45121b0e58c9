// Words with several capitals, of which espeak-ng drops letters or makes other words.
#pragma once

#include "engine/text/rules/matcher.h"

namespace spssx::reading {

// What to say for an initialism such as "NBAE", "FAQs" or "IPv", or for a word with stray capitals such as
// "THursday". Empty if the word at `place` can be left as it is, or if the language has no list `onset`.
std::vector<Reading> read_capitals(Matcher& matcher, std::size_t place);

}  // namespace spssx::reading
