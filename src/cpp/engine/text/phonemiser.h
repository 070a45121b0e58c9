// Where phonemes come from: the host's callback, else a named copy of espeak-ng, else the system's.
#pragma once

#include <functional>
#include <optional>
#include <string>

namespace spssx {

// `data` may be empty.
void use_espeak(const std::string& library, const std::string& data);

// Gives the IPA of a text, with spaces between words, or nothing if it cannot. Null restores espeak-ng.
using Phonemiser =
    std::function<std::optional<std::string>(const std::string& text, const std::string& language)>;
void use_phonemiser(Phonemiser phonemiser);

}  // namespace spssx
