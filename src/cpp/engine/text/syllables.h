// From a word's phonemes, as espeak-ng or a lexicon writes them, to its phones and syllables.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace spssx {

constexpr int kSecondaryStress = 1, kPrimaryStress = 2;

struct Phone {
  std::u32string ipa;
  int stress = 0;
  std::string tone = {};
};
using Phones = std::vector<Phone>;

struct Phoneme {
  std::u32string written;
  std::string tone = {};
};

struct Syllable {
  std::vector<std::u32string> phones;
  int nucleus = -1;  // an index into `phones`, or -1 in a word without a vowel
  int stress = 0;
  std::string tone;
};

// Whether a sign, such as ː or a tilde, modifies the letter before it.
bool is_ipa_mark(char32_t sign);

// Decomposed, but for ç, which is a letter of the IPA.
std::u32string decomposed_ipa(std::u32string_view ipa);

// Each letter with the marks that follow it. Marks that follow no letter are a segment too.
std::vector<std::u32string> segments(std::u32string_view ipa);

// A stress mark belongs to the next nucleus, and a tone to the last one.
Phones read_phonemes(const std::vector<Phoneme>& phonemes);

std::vector<std::size_t> nuclei_of(const Phones& phones);

// Consonants open the next syllable as far as their sonority rises towards its nucleus.
std::vector<Syllable> syllabify(const Phones& phones);

}  // namespace spssx
