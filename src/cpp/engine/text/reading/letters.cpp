#include "engine/text/reading/letters.h"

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
         within(sign, 0x3380, 0x33DF) || within(sign, 0x1F130, 0x1F149) || is_numeral(sign);
}

bool is_invisible(char32_t sign) {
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
  for (const Glyph& glyph : chunk) {
    const char32_t sign = glyph.sign;
    if (glyph.role == Glyph::kHidden || glyph.event || (sign >= 0x80 && is_invisible(sign))) {
      letters.push_back({0, sign, &glyph});
    } else if (sign >= 0x80 && (is_styled(sign) || (is_fraction(sign) && language.has_numbers))) {
      const std::u32string plain = unicode::nfkc({&sign, 1});
      char32_t written = sign;
      for (const char32_t part : is_numeral(sign) ? unicode::upper(plain) : plain) {
        const bool apart = written && (is_fraction(sign) || within(sign, 0x2460, 0x249B));
        letters.push_back(
            {part == U'⁄' || part == U'∕' ? U'/' : part, written, &glyph, is_numeral(sign), apart});
        written = 0;
      }
    } else {
      const bool apostrophe = sign == U'’' || (sign == U'ʼ' && language.code != "letters");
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
