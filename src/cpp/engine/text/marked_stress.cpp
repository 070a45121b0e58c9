#include "engine/text/marked_stress.h"

#include <algorithm>

#include "engine/text/phonetics.h"
#include "engine/text/unicode.h"

namespace spssx {

namespace {

using Text = std::u32string_view;

constexpr char32_t kAcute = 0x301;
constexpr Text kLatinVowels = U"aeiouyäöüõåăâîąęėįųūıë", kCyrillicVowels = U"аеёиоуыэюяіїєәөүұ";
// No Cyrillic vowel is spelt with an acute accent. Nor is a Latin one in these languages, but for é in loans.
constexpr std::string_view kWithoutAcute = " bs de et fi hr it la lt lv ro sl sq sr sv sw tr ";
constexpr std::string_view kWithLoans = " de et fi it sv ";

struct Vowel {
  std::size_t first, last;  // its letters
};

struct Reduction {
  std::string_view language;
  Text letters, stressed, reduced;
};

// As espeak-ng writes them, since those are the phones that a voice has heard.
constexpr Reduction kReductions[]{
    {"bg", U"ая", U"a", U"ɐ"}, {"bg", U"ъ", U"ə", U"ɐ"}, {"be", U"о", U"ɔ", U"a"}, {"be", U"еэ", U"ɛ", U""}};

bool names_language(std::string_view language, std::string_view list) {
  return list.find(' ' + std::string(language) + ' ') != list.npos;
}

std::string_view base_of(std::string_view language) { return language.substr(0, language.find('-')); }

char32_t small(char32_t letter) { return unicode::lower({&letter, 1})[0]; }

bool is_vowel(char32_t letter, std::string_view language) {
  return is_among(letter, kLatinVowels) || is_among(letter, kCyrillicVowels) ||
         (letter == U'ъ' && language == "bg");
}

// One for each vowel letter or, with `runs`, for each run of them.
std::vector<Vowel> vowels_of(Text letters, std::string_view language, bool runs) {
  std::vector<Vowel> vowels;
  for (std::size_t i = 0; i < letters.size(); ++i) {
    // espeak-ng gives a soft Russian r a short vowel of its own.
    const bool soft_r = language == "ru" && !runs && i && letters.substr(i - 1, 2) == U"рь";
    if (!soft_r && !is_vowel(letters[i], language)) continue;
    if (runs && language != "ru" && !vowels.empty() && vowels.back().last + 1 == i)
      vowels.back().last = i;
    else
      vowels.push_back({i, i});
  }
  return vowels;
}

// Empty where stress makes no difference.
Text russian_vowel(Text letters, std::size_t at, bool stressed, bool before_stress) {
  const char32_t before = at && unicode::is_letter(letters[at - 1]) ? letters[at - 1] : 0;
  const bool last = at + 1 == letters.size() || !unicode::is_letter(letters[at + 1]);
  const bool after_glide = !before || is_among(before, kCyrillicVowels) || is_among(before, U"ьъ");
  switch (letters[at]) {
    case U'о':
      return stressed ? U"o" : U"ʌ";
    case U'а':
      if (stressed) return U"ɑ";
      return before_stress || !before || (last && !is_among(before, U"чщй")) ? U"a" : U"ʌ";
    case U'я':
      return after_glide ? U"a" : stressed ? U"ɑ" : before_stress ? U"a" : U"ʌ";
    case U'е':
      if (is_among(before, U"жшц")) return stressed ? U"ɛ" : U"y";
      return stressed ? U"e" : !before || (after_glide && last) ? U"ɪ" : U"i";
    default:
      return U"";
  }
}

Text vowel_sound(Text letters, std::size_t at, std::string_view language, bool stressed, bool before_stress) {
  if (language == "ru") return russian_vowel(letters, at, stressed, before_stress);
  for (const Reduction& row : kReductions)
    if (row.language == language && is_among(letters[at], row.letters))
      return stressed ? row.stressed : row.reduced;
  return U"";
}

}  // namespace

MarkedWord take_stress_marks(Text word, std::string_view language) {
  language = base_of(language);
  MarkedWord marked;
  for (const char32_t sign : word) {
    const bool composed = sign >= U'Á' && sign <= U'ý' && names_language(language, kWithoutAcute) &&
                          !(small(sign) == U'é' && names_language(language, kWithLoans));
    const std::u32string parts = composed ? unicode::nfd({&sign, 1}) : std::u32string();
    const char32_t before = sign == kAcute && !marked.letters.empty() ? small(marked.letters.back()) : 0;
    if (parts.size() == 2 && parts[1] == kAcute) {
      marked.stressed.push_back(marked.letters.size());
      marked.letters += parts[0];
    } else if (is_vowel(before, language) && (before >= U'а' || names_language(language, kWithoutAcute))) {
      marked.stressed.push_back(marked.letters.size() - 1);
    } else {
      marked.letters += sign;
    }
  }
  return marked;
}

bool move_stress(const MarkedWord& word, std::string_view language, std::vector<Phones>& spoken) {
  language = base_of(language);
  std::u32string letters;
  for (const char32_t letter : word.letters) letters += small(letter);
  std::vector<Phone*> nuclei;
  for (Phones& phones : spoken)
    for (const std::size_t at : nuclei_of(phones)) nuclei.push_back(&phones[at]);
  std::vector<Vowel> vowels = vowels_of(letters, language, false);
  if (vowels.size() != nuclei.size()) vowels = vowels_of(letters, language, true);
  if (vowels.size() != nuclei.size()) return false;

  // Each part of a hyphenated word has a stress of its own.
  const auto part_of = [&](std::size_t at) { return letters.rfind('-', at); };
  const auto is_marked = [&](std::size_t i) {
    return i < vowels.size() && std::any_of(word.stressed.begin(), word.stressed.end(), [&](std::size_t at) {
             return at >= vowels[i].first && at <= vowels[i].last;
           });
  };
  std::vector<std::size_t> wrong_parts;
  for (std::size_t i = 0; i < vowels.size(); ++i)
    if (is_marked(i) && nuclei[i]->stress != kPrimaryStress) wrong_parts.push_back(part_of(vowels[i].first));
  for (std::size_t i = 0; i < vowels.size(); ++i) {
    if (!std::count(wrong_parts.begin(), wrong_parts.end(), part_of(vowels[i].first))) continue;
    nuclei[i]->stress = is_marked(i) ? kPrimaryStress : 0;
    const Text sound = vowel_sound(letters, vowels[i].first, language, is_marked(i), is_marked(i + 1));
    if (!sound.empty()) nuclei[i]->ipa = sound;
  }
  return true;
}

}  // namespace spssx
