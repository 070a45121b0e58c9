// espeak-ng overruns its buffers on many odd texts. tests/fuzz/fuzz_espeak.py looks for them.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace spssx {

// A text without any of the kinds that are known to crash, as pieces to be read one after another. A phrase
// of prose stays as it is. `sounds` says whether espeak-ng has any phoneme for a few letters.
std::vector<std::u32string> safe_pieces(std::u32string_view text, std::string_view language,
                                        const std::function<bool(const std::u32string&)>& sounds);

// Before 1.52, espeak-ng has room for one language beside the voice's. If a word that it has handed to that
// one holds a letter that needs a third, it frees the second while still inside it. This gives the piece
// without the alphabets that it hands on, and with each of the remaining ones in words of its own.
std::u32string with_one_alphabet_a_word(std::u32string_view piece, std::string_view language);

// Whether a piece is only short words in the language's own letters. Nothing else is trusted.
bool is_ordinary(std::u32string_view piece, std::string_view language);

// Whether a language's numbers, hyphens and dots have been searched for overruns too, in 1.51 as well.
bool is_well_tried(std::string_view language);

}  // namespace spssx
