// What the text front end needs of Unicode, whatever the host's locale.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace spssx::unicode {

constexpr char32_t kReplacement = 0xFFFD;

// Each stretch of invalid bytes becomes U+FFFD, as with Python's errors="replace".
std::u32string decode(std::string_view utf8);
// The code point at byte `at`, which moves past it. `at` must be less than the size.
char32_t decode_one(std::string_view utf8, std::size_t& at);
// How many bytes at the end start a character that more bytes would complete.
std::size_t unfinished(std::string_view utf8);
std::string encode(std::u32string_view text);
std::string encode(char32_t sign);

// clang-format off
enum class Category : std::uint8_t {
  kLu, kLl, kLt, kLm, kLo, kMn, kMc, kMe, kNd, kNl, kNo, kPc, kPd, kPs, kPe, kPi, kPf, kPo,
  kSm, kSc, kSk, kSo, kZs, kZl, kZp, kCc, kCf, kCs, kCo, kCn
};
// clang-format on

Category category(char32_t sign);
char major_category(char32_t sign);  // 'L', 'M', 'N', 'P', 'S', 'Z' or 'C'
int combining_class(char32_t sign);
int digit_value(char32_t sign);  // of a decimal digit in any script, else -1

// These agree with the methods of Python's str.
inline bool is_letter(char32_t sign) { return category(sign) <= Category::kLo; }
inline bool is_decimal(char32_t sign) { return category(sign) == Category::kNd; }
bool is_digit(char32_t sign);    // also ² and ①
bool is_numeric(char32_t sign);  // also ½, Ⅳ and 五
bool is_space(char32_t sign);
bool is_upper(char32_t sign);
bool is_lower(char32_t sign);

std::u32string lower(std::u32string_view text);
std::u32string upper(std::u32string_view text);
std::u32string capitalised(std::u32string_view text);
std::u32string folded(std::u32string_view text);

std::u32string nfd(std::u32string_view text);
std::u32string nfc(std::u32string_view text);
std::u32string nfkc(std::u32string_view text);

// The rest is read off the characters' names.

// "Latin", "Cyrillic", "Han", "Hiragana" and so on. Empty unless it is a letter of one script.
std::string_view script(char32_t sign);

bool is_named_vowel(char32_t sign);  // its name holds "VOWEL"

// The IPA that the name of a small or caseless letter, or of a vowel sign, suggests: "ʃ" for CYRILLIC SMALL
// LETTER SHA. Empty if there is none. It knows nothing of the IPA's own letters, so look those up first.
std::u32string_view sound_of_name(char32_t sign);

// How strongly a punctuation mark breaks a sentence, as the number of a `Mark`.
int break_strength(char32_t sign);

}  // namespace spssx::unicode
