// Stress that the writer marked with an acute accent, which espeak-ng ignores or misreads.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/text/syllables.h"

namespace spssx {

struct MarkedWord {
  std::u32string letters;             // without the marks
  std::vector<std::size_t> stressed;  // indices into `letters`
};

// An accent that belongs to the language's spelling stays on its letter, and is no mark.
MarkedWord take_stress_marks(std::u32string_view word, std::string_view language);

// Moves the stress in `spoken`, which is how the letters were read, and reduces the vowels to match. False if
// its vowels cannot be paired with the letters.
bool move_stress(const MarkedWord& word, std::string_view language, std::vector<Phones>& spoken);

}  // namespace spssx
