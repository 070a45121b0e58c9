#include "engine/text/reading/letters.h"

#include <algorithm>

#include "engine/text/reading/signs.h"

namespace spssx::reading {
namespace {

using unicode::Category;

constexpr char32_t kStress = 0x301;

bool within(char32_t sign, char32_t first, char32_t last) { return sign >= first && sign <= last; }
bool is_fraction(char32_t sign) { return within(sign, 0xBC, 0xBE) || within(sign, 0x2150, 0x215E); }
bool is_numeral(char32_t sign) { return within(sign, 0x2160, 0x217F); }

// Bold, script, circled, wide or joined letters, and units in one character.
bool is_styled(char32_t sign) {
  if (within(sign, 0xFF01, 0xFFEF)) return !parts_words(sign);
  return (within(sign, 0x2100, 0x214F) && (unicode::is_letter(sign) || among(sign, U"℃℉")) && sign != U'ℹ') ||
         within(sign, 0x1D400, 0x1D7FF) || within(sign, 0xFB00, 0xFB06) || within(sign, 0x2460, 0x24EA) ||
         within(sign, 0x3380, 0x33DF);
}

// The plain letters or digits of a character for which Unicode gives none, or gives them with brackets.
std::u32string enclosed(char32_t sign) {
  struct Series {
    char32_t first, last;
    int number;  // of the first, or -1 if they are the alphabet
  };
  constexpr Series kSeries[]{{0x249C, 0x24B5, -1},   {0x1F110, 0x1F129, -1}, {0x1F150, 0x1F169, -1},
                             {0x1F170, 0x1F189, -1}, {0x24EB, 0x24F4, 11},   {0x24F5, 0x24FE, 1},
                             {0x24FF, 0x24FF, 0},    {0x2776, 0x277F, 1},    {0x2780, 0x2789, 1},
                             {0x278A, 0x2793, 1}};
  for (const auto& [first, last, number] : kSeries) {
    if (!within(sign, first, last)) continue;
    if (number < 0) return {char32_t('a' + sign - first)};
    return unicode::decode(std::to_string(number + int(sign - first)));
  }
  return {};
}

constexpr std::u32string_view kSmallCapitals = U"ᴀʙᴄᴅᴇꜰɢʜɪᴊᴋʟᴍɴᴏᴘǫʀꜱᴛᴜᴠᴡxʏᴢ";
constexpr std::u32string_view kExponents = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";

// Some small capitals are also letters of the IPA, and of African languages, so one among others is left
// alone.
bool is_in_small_capitals(const std::vector<Glyph>& chunk) {
  std::size_t count = 0;
  for (const Glyph& glyph : chunk) {
    if (glyph.sign < 0x80) continue;
    if (among(glyph.sign, kSmallCapitals)) {
      count += glyph.sign >= 0x1D00 ? 2 : 1;
    } else if (unicode::is_letter(glyph.sign)) {
      return false;
    }
  }
  return count >= 2;
}

bool is_raised_letter(char32_t sign) {
  return unicode::category(sign) == Category::kLm && sign != U'ⁿ' && unicode::nfkc({&sign, 1})[0] < 0x80;
}

// What a character stands for, if not itself. `before` and `after` are its neighbours.
std::u32string plain_form(char32_t before, char32_t sign, char32_t after, const LanguageRules& language) {
  // A lone 🅰 or 🅿 is an emoji.
  const bool emoji = among(sign, U"🅰🅱🅾🅿") && enclosed(before).empty() && enclosed(after).empty();
  if (const std::u32string plain = enclosed(sign); !plain.empty()) return emoji ? U"" : plain;
  const std::u32string usual = unicode::nfkc({&sign, 1});
  if (is_numeral(sign)) return unicode::upper(usual);
  // These have no small letters, so their capitals mean nothing.
  if (within(sign, 0x1F130, 0x1F149)) return unicode::lower(usual);
  if (is_styled(sign)) return usual;
  if (!language.has_numbers) return {};
  if (is_fraction(sign)) return usual;
  if (among(sign, U"ᵒᵃ") && (unicode::is_decimal(before) || among(before, U".nN")) &&
      !unicode::is_letter(after))
    return sign == U'ᵒ' ? U"º" : U"ª";
  if (is_raised_letter(sign)) return usual;
  if (sign == U'ⁿ')
    return (unicode::is_decimal(before) || before == 'x') && !unicode::is_letter(after) ? U"^n" : U"n";
  // The rules have words of their own for a square and a cube.
  if (!among(sign, kExponents) ||
      (among(sign, U"²³") && !among(before, kExponents) && !among(after, kExponents)))
    return {};
  return among(before, kExponents) ? usual : U'^' + usual;
}

bool is_invisible(char32_t sign) {
  // The tatweel only lengthens the line of an Arabic word. The others underline or strike through.
  if (sign == 0x640 || within(sign, 0x332, 0x336)) return true;
  // espeak-ng spells out a Hebrew word that has points.
  if (within(sign, 0x591, 0x5C7)) return unicode::category(sign) == Category::kMn;
  const bool shapes = among(sign, U"\u200C\u200D") || within(sign, 0xE0020, 0xE007F);
  return within(sign, 0xFE00, 0xFE0F) || sign == 0x20E3 ||
         (unicode::category(sign) == Category::kCf && !shapes);
}

// The letters from `at` on in one direction, in lower case.
std::string word_from(const std::vector<Letter>& letters, std::size_t& at, bool forwards) {
  std::u32string word;
  for (; at < letters.size() && word.size() < 30; forwards ? ++at : --at) {
    if (!letters[at].sign) continue;
    if (!unicode::is_letter(letters[at].sign)) break;
    word.insert(forwards ? word.size() : 0, 1, letters[at].sign);
  }
  return unicode::encode(unicode::lower(word));
}

// A hyphen at the end of a line goes, unless the word would have had it anyway.
void mend_wrap(std::vector<Letter>& letters, std::size_t hyphen, const LanguageRules& language) {
  std::size_t next = hyphen + 1;
  bool wraps = false;
  for (; next < letters.size() && !letters[next].sign; ++next) wraps |= letters[next].written == '\n';
  if (!wraps || next == letters.size() || !hyphen) return;
  std::size_t left = hyphen - 1, right = next;
  const std::string first = word_from(letters, left, false), second = word_from(letters, right, true);
  const auto is_hyphen = [&](std::size_t at) { return at < letters.size() && letters[at].sign == '-'; };
  const bool name = unicode::is_upper(letters[next].sign) && !unicode::is_upper(letters[hyphen - 1].sign);
  if (!name && !second.empty() && !is_hyphen(left) && !is_hyphen(right) &&
      !language.look_up("before-hyphen", first) && !language.look_up("after-hyphen", second)) {
    letters[hyphen].sign = 0;
  }
}

// глаз+а, as Russian dictionaries for speech write it.
void move_stress(std::vector<Letter>& letters, std::size_t plus) {
  const auto sign_at = [&](std::size_t at) { return at < letters.size() ? letters[at].sign : 0; };
  const auto is_vowel = [&](std::size_t at) { return among(sign_at(at), U"аеёиоуыэюяіїєъАЕЁИОУЫЭЮЯІЇЄ"); };
  const bool sum =
      is_vowel(plus - 1) && !unicode::is_letter(sign_at(plus - 2)) && !unicode::is_letter(sign_at(plus + 2));
  const bool foreign = is_alphanumeric(sign_at(plus - 1)) && unicode::script(sign_at(plus - 1)) != "Cyrillic";
  if (!is_vowel(plus + 1) || sum || foreign) return;
  letters[plus].sign = letters[plus + 1].sign;
  letters[plus + 1].sign = kStress;
}

}  // namespace

std::vector<Letter> plain_letters(const std::vector<Glyph>& chunk, const LanguageRules& language) {
  std::vector<Letter> letters;
  letters.reserve(chunk.size());
  const bool by_letters = language.code == "letters";
  const bool small_capitals = !by_letters && is_in_small_capitals(chunk);
  const auto sign_at = [&](std::size_t at) { return at < chunk.size() ? chunk[at].sign : 0; };
  for (std::size_t at = 0; at < chunk.size(); ++at) {
    const Glyph& glyph = chunk[at];
    const char32_t sign = glyph.sign;
    // Where each letter is a phone, its marks are a part of it.
    const bool own_mark = by_letters && sign < 0x600 && unicode::category(sign) == Category::kMn;
    if (glyph.role == Glyph::kHidden || glyph.event || (sign >= 0x80 && !own_mark && is_invisible(sign))) {
      letters.push_back({0, sign, &glyph});
    } else if (small_capitals && among(sign, kSmallCapitals)) {
      letters.push_back({char32_t('a' + kSmallCapitals.find(sign)), sign, &glyph});
    } else if (const std::u32string plain =
                   sign < 0x80 ? U"" : plain_form(sign_at(at - 1), sign, sign_at(at + 1), language);
               !plain.empty()) {
      char32_t written = sign;
      for (const char32_t part : plain) {
        const bool apart = written && (is_fraction(sign) || within(sign, 0x2460, 0x249B) ||
                                       within(sign, 0x24EB, 0x24FF) || within(sign, 0x2776, 0x2793));
        letters.push_back(
            {part == U'⁄' || part == U'∕' ? U'/' : part, written, &glyph, is_numeral(sign), apart});
        written = 0;
      }
    } else {
      const bool apostrophe = sign == U'’' || (sign == U'ʼ' && !by_letters);
      letters.push_back({apostrophe           ? U'\''
                         : among(sign, U"‐‑") ? U'-'
                         : sign == U'⁄'       ? U'/'
                                              : sign,
                         sign, &glyph});
    }
  }
  for (std::size_t at = 0; at < letters.size(); ++at) {
    if (letters[at].sign == '-') mend_wrap(letters, at, language);
    if (letters[at].sign == '+') move_stress(letters, at);
  }
  return letters;
}

void find_addresses(std::deque<Atom>& atoms, std::size_t start, const LanguageRules& language) {
  const auto is = [&](std::size_t at, std::string_view text) {
    return at < atoms.size() && atoms[at].small == text;
  };
  const auto in_name = [&](std::size_t at) {
    return at < atoms.size() &&
           (atoms[at].is_alphanumeric() || (atoms[at].length == 1 && among(atoms[at].sign, U".-_+@")));
  };
  for (std::size_t end; start < atoms.size(); start = end) {
    end = start + 1;
    if (!atoms[start].is_alphanumeric() || atoms[start].manner != Manner::kText) continue;
    bool found = (is(end, ":") && is(end + 1, "/") && is(end + 2, "/")) ||
                 (is(start, "www") && is(end, ".") && in_name(end + 1));
    bool mail = false;
    for (; in_name(end); ++end) {
      mail |= is(end, "@");
      const bool label = is(end - 1, ".") && atoms[end].kind == Atom::kWord;
      const bool known = label && (!atoms[end].capital || atoms[end].capitals) &&
                         language.look_up("domain", atoms[end].small);
      found |= known || (label && mail);
    }
    if (!found) continue;
    if (is(end, "/") || is(end, ":") || is(end, "?")) {
      while (end < atoms.size() &&
             (atoms[end].is_alphanumeric() || (atoms[end].sign < 0x80 && !among(atoms[end].sign, U"\"<>[]"))))
        ++end;
    }
    while (!atoms[end - 1].is_alphanumeric() && !is(end - 1, "/")) --end;
    for (std::size_t at = start; at < end; ++at) atoms[at].manner = Manner::kAddress;
  }
}

}  // namespace spssx::reading
