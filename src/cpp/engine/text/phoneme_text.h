// The phones of a text, as the phonemiser gives them.
#pragma once

#include <string>

#include "engine/text/syllables.h"

namespace spssx {

inline bool is_gap(const Phone& phone) { return phone.ipa[0] == ' '; }

// With a gap after each spoken word.
Phones phones_and_gaps(const std::string& text, const std::string& language);

}  // namespace spssx
