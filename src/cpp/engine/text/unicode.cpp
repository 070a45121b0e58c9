#include "engine/text/unicode.h"

#include <algorithm>
#include <iterator>

namespace spssx::unicode {
namespace {

enum Flag { kDigit = 1, kNumeric = 2, kSpace = 4, kUpper = 8, kLower = 16, kVowel = 32 };

struct Properties {
  std::uint8_t category, combining_class, flags, script, break_strength;
};

#include "unicode_tables.inc"

// Hangul's syllables are made of a leading consonant, a vowel and perhaps a trailing consonant.
constexpr char32_t kSyllable = 0xAC00, kLead = 0x1100, kMedial = 0x1161, kTrail = 0x11A7;
constexpr char32_t kLeads = 19, kMedials = 21, kTrails = 28, kSyllables = kLeads * kMedials * kTrails;

template <std::size_t n>
unsigned in_runs(const std::uint32_t (&runs)[n], char32_t sign) {
  return std::upper_bound(runs, runs + n, std::min<std::uint32_t>(sign, 0x10FFFF) << 11 | 0x7FF)[-1] & 0x7FF;
}

const Properties& properties(char32_t sign) {
  return kProperties[sign < std::size(kDirect) ? kDirect[sign] : in_runs(kPropertyRuns, sign)];
}

// Appends what a table maps the sign to, if it holds it.
template <std::size_t n>
bool map(const char32_t (&keys)[n], const std::uint16_t* starts, const char16_t* units, char32_t sign,
         std::u32string& out) {
  if (sign < keys[0]) return false;
  const std::size_t row = std::size_t(std::lower_bound(keys, keys + n, sign) - keys);
  if (row == n || keys[row] != sign) return false;
  for (unsigned at = starts[row]; at < starts[row + 1]; ++at) {
    const char32_t unit = units[at];
    out += unit >> 10 == 0xD800 >> 10 ? 0x10000 + ((unit & 0x3FF) << 10 | (units[++at] & 0x3FF)) : unit;
  }
  return true;
}

#define SPSSX_MAP(table, sign, out) map(k##table##Keys, k##table##Starts, k##table##Text, sign, out)

void append_lower(char32_t sign, std::u32string& out) {
  if (sign < 0x80) {
    out += sign >= 'A' && sign <= 'Z' ? sign + 32 : sign;
  } else if (category(sign) == Category::kLl || !SPSSX_MAP(Lower, sign, out)) {
    out += sign;
  }
}

bool ends_a_word(std::u32string_view text, std::size_t at) {
  const auto ignored = [&](std::size_t i) { return category(text[i]) == Category::kMn || text[i] == '\''; };
  const auto cased = [&](std::size_t i) { return is_upper(text[i]) || is_lower(text[i]); };
  std::size_t before = at, after = at + 1;
  while (before > 0 && ignored(before - 1)) --before;
  while (after < text.size() && ignored(after)) ++after;
  return before > 0 && cased(before - 1) && (after == text.size() || !cased(after));
}

void append_lower(std::u32string_view text, std::size_t from, std::u32string& out) {
  for (std::size_t at = from; at < text.size(); ++at) {
    append_lower(text[at] == U'Σ' && ends_a_word(text, at) ? U'ς' : text[at], out);
  }
}

std::u32string decomposed(std::u32string_view text, bool compatible) {
  std::u32string out;
  for (const char32_t sign : text) {
    if (const char32_t s = sign - kSyllable; s < kSyllables) {
      out += {char32_t(kLead + s / kTrails / kMedials), char32_t(kMedial + s / kTrails % kMedials)};
      if (s % kTrails) out += char32_t(kTrail + s % kTrails);
    } else if (!(compatible && SPSSX_MAP(Compatible, sign, out)) && !SPSSX_MAP(Canonical, sign, out)) {
      out += sign;
    }
  }
  for (auto at = out.begin(); at != out.end();) {
    const auto end = std::find_if(at, out.end(), [](char32_t sign) { return !combining_class(sign); });
    if (end - at > 1) {
      std::stable_sort(at, end,
                       [](char32_t a, char32_t b) { return combining_class(a) < combining_class(b); });
    }
    at = end == out.end() ? end : end + 1;
  }
  return out;
}

// 0 if the two make no one character.
char32_t pair_of(char32_t first, char32_t second) {
  if (second < 0x300) return 0;
  if (first - kLead < kLeads && second - kMedial < kMedials) {
    return kSyllable + ((first - kLead) * kMedials + second - kMedial) * kTrails;
  }
  if (first - kSyllable < kSyllables && (first - kSyllable) % kTrails == 0 &&
      second - kTrail - 1 < kTrails - 1) {
    return first + second - kTrail;
  }
  const std::uint64_t key = std::uint64_t(first) << 21 | second;
  const auto found = std::lower_bound(std::begin(kPairs), std::end(kPairs), key << 21);
  return found != std::end(kPairs) && *found >> 21 == key ? char32_t(*found & 0x1FFFFF) : 0;
}

std::u32string composed(std::u32string_view text) {
  std::u32string out;
  std::size_t starter = out.npos;
  for (const char32_t sign : text) {
    const int order = combining_class(sign);
    if (starter != out.npos && (starter + 1 == out.size() || combining_class(out.back()) < order)) {
      if (const char32_t pair = pair_of(out[starter], sign)) {
        out[starter] = pair;
        continue;
      }
    }
    if (!order) starter = out.size();
    out += sign;
  }
  return out;
}

}  // namespace

Category category(char32_t sign) { return Category(properties(sign).category); }
char major_category(char32_t sign) { return "LLLLLMMMNNNPPPPPPPSSSSZZZCCCCC"[properties(sign).category]; }
int combining_class(char32_t sign) { return properties(sign).combining_class; }

int digit_value(char32_t sign) {
  return is_decimal(sign) ? int(sign - std::upper_bound(std::begin(kZeros), std::end(kZeros), sign)[-1]) : -1;
}

bool is_digit(char32_t sign) { return properties(sign).flags & kDigit; }
bool is_numeric(char32_t sign) { return properties(sign).flags & kNumeric; }
bool is_space(char32_t sign) { return properties(sign).flags & kSpace; }
bool is_upper(char32_t sign) { return properties(sign).flags & kUpper; }
bool is_lower(char32_t sign) { return properties(sign).flags & kLower; }

std::u32string lower(std::u32string_view text) {
  std::u32string out;
  append_lower(text, 0, out);
  return out;
}

std::u32string upper(std::u32string_view text) {
  std::u32string out;
  for (const char32_t sign : text) {
    if (!SPSSX_MAP(Upper, sign, out)) out += sign;
  }
  return out;
}

std::u32string capitalised(std::u32string_view text) {
  std::u32string out;
  if (!text.empty() && !SPSSX_MAP(Title, text[0], out)) out = upper(text.substr(0, 1));
  append_lower(text, 1, out);
  return out;
}

std::u32string folded(std::u32string_view text) {
  std::u32string out;
  for (const char32_t sign : text) {
    if (!SPSSX_MAP(Folded, sign, out)) append_lower(sign, out);
  }
  return out;
}

std::u32string nfd(std::u32string_view text) { return decomposed(text, false); }
std::u32string nfc(std::u32string_view text) { return composed(decomposed(text, false)); }
std::u32string nfkc(std::u32string_view text) { return composed(decomposed(text, true)); }

std::string_view script(char32_t sign) { return kScripts[properties(sign).script]; }
bool is_named_vowel(char32_t sign) { return properties(sign).flags & kVowel; }
std::u32string_view sound_of_name(char32_t sign) { return kSounds[in_runs(kSoundRuns, sign)]; }
int break_strength(char32_t sign) { return properties(sign).break_strength; }

}  // namespace spssx::unicode
