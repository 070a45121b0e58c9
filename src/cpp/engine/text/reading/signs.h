// What a character does in a sentence, in any language.
#pragma once

#include <string_view>

#include "engine/text/unicode.h"

namespace spssx::reading {

inline bool among(char32_t sign, std::u32string_view signs) { return signs.find(sign) != signs.npos; }

inline bool is_han(char32_t sign) {
  return (sign >= 0x3400 && sign <= 0x9FFF) || (sign >= 0xF900 && sign <= 0xFAFF) || sign >> 17 == 1;
}

inline bool is_kana(char32_t sign) { return sign >= 0x3041 && sign <= 0x30FF; }

// It is of a script that puts no spaces between words.
inline bool is_unspaced(char32_t sign) { return is_han(sign) || is_kana(sign); }

// Of a small letter.
inline bool is_vowel_letter(char32_t letter) {
  const std::u32string_view sound = letter < 0x80 ? std::u32string_view() : unicode::sound_of_name(letter);
  return among(letter, U"aeiouyɨʉɯɪʏᵻᵿʊøɘɵɤəɚɛœɜɝɞʌɔæɐɶɑɒыэ") ||
         (!sound.empty() && among(sound[0], U"aeiouyə"));
}

inline bool is_gap(char32_t sign) { return sign < 0x20 || sign == 0x200B || unicode::is_space(sign); }
inline bool is_alphanumeric(char32_t sign) { return unicode::is_letter(sign) || unicode::is_decimal(sign); }

// It ends a word even where no space follows.
inline bool parts_words(char32_t sign) {
  return among(sign, sign < 0x80 ? U"!?;()[]{}," : U"—–―…，。、！？；：（）「」『』《》【】،؛؟।॥።፣။၊");
}

// espeak-ng has something to say for it.
inline bool is_spoken(char32_t sign) {
  const char kind = unicode::major_category(sign);
  if (kind == 'P') return among(sign, U"%‰&#@/\\§");
  return kind == 'S' ? !among(sign, U"`´^|<>\uFFFD") : kind == 'L' || kind == 'M' || kind == 'N';
}

// An emoji, or a sign like ©. Each is a word of its own.
inline bool is_picture(char32_t sign) {
  const bool drawing = sign >= 0x2500 && sign < 0x25A0;
  const bool newer = sign >= 0x1F000 && sign < 0x1FB00 && unicode::category(sign) == unicode::Category::kCn;
  return newer || (unicode::category(sign) == unicode::Category::kSo && !drawing && !among(sign, U"°\uFFFD"));
}

}  // namespace spssx::reading
