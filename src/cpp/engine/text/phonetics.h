// What the IPA chart says of a phone: its classes, and which other phone is most like it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace spssx {

inline bool is_among(char32_t sign, std::u32string_view signs) { return signs.find(sign) != signs.npos; }

bool is_ipa_vowel(char32_t sign);
bool is_ipa_letter(char32_t sign);

// Sorted. Letters outside the IPA get the classes that their Unicode names suggest.
std::vector<std::string_view> classes_of(std::u32string_view phone);
bool is_syllabic(std::u32string_view phone);
int sonority(std::u32string_view phone);

// The first of the nearest. There must be a candidate.
const std::u32string& nearest_phone(std::u32string_view phone, const std::vector<std::u32string>& candidates);

}  // namespace spssx
