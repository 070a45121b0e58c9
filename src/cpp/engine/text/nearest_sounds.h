// What a voice says for the phones that it never heard.
#pragma once

#include <functional>

#include "engine/text/syllables.h"

namespace spssx {

using Sounds = std::vector<std::u32string>;

// Replaces each such phone by one, two or none of `heard`, which is sorted and not empty. A word keeps its
// syllables. `tell` gets each phone and what is said for it.
void use_nearest_sounds(std::vector<Syllable>& word, const Sounds& heard,
                        const std::function<void(const std::u32string&, const Sounds&)>& tell);

}  // namespace spssx
