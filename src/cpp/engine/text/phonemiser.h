// Where phonemes come from: the host's callback, else a named copy of espeak-ng, else the system's.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace spssx {

// `data` may be empty. Nothing is loaded until text is read.
void use_espeak(const std::string& library, const std::string& data);

// Gives the IPA of a text, with spaces between words, or nothing if it cannot. Null restores espeak-ng.
// It is called by one thread at a time. Tabs may separate the phonemes of a word.
using Phonemiser =
    std::function<std::optional<std::string>(const std::string& text, const std::string& language)>;
void use_phonemiser(Phonemiser phonemiser);

enum class Notation { kIpa, kOwn };

// Spaces separate words, and tabs phonemes. Any text is safe, and any thread.
std::string phonemise(const std::string& text, const std::string& language, Notation notation);

// Such as "1.52.0". Empty if the host's callback stands in for espeak-ng.
std::string espeak_version();

struct EspeakLanguage {
  std::string code, name;
};
std::vector<EspeakLanguage> espeak_languages();

}  // namespace spssx
