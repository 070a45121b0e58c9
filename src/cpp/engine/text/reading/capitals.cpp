#include "engine/text/reading/capitals.h"

#include <algorithm>

#include "engine/text/reading/signs.h"

namespace spssx::reading {
namespace {

using Text = std::u32string_view;

// A longer word in capitals is more often a shouted name than an initialism.
constexpr std::size_t kLongestInitialism = 5, kLongestWithoutOnset = 8;
constexpr std::size_t kLongestConsidered = 40;

std::size_t leading_capitals(Text word) {
  return std::size_t(std::find_if_not(word.begin(), word.end(), unicode::is_upper) - word.begin());
}

// What the language's lists say of a run of letters.
class Spelling {
 public:
  explicit Spelling(const LanguageRules& language) : language_(language) {}

  bool lists(std::string_view list, Text letters) const {
    return language_.look_up(list, unicode::encode(letters)).has_value();
  }

  // Whether each run of consonants could open, close or divide syllables where it stands.
  bool is_sayable(Text letters) const {
    const std::u32string word = unicode::lower(letters);
    std::size_t start = next_vowel(word, 0);
    if (start == word.size() || !is_onset(word.substr(0, start))) return false;
    for (std::size_t end = 0; ++start < word.size(); start = end) {
      end = next_vowel(word, start);
      const Text run = Text(word).substr(start, end - start);
      if (end == word.size() ? !is_coda(run) : !divides(run)) return false;
    }
    return true;
  }

  // The same for the first `count` letters, and the consonants that follow them.
  bool starts_sayably(Text letters, std::size_t count) const {
    return is_sayable(letters.substr(0, next_vowel(unicode::lower(letters), count) + 1));
  }

  bool is_initialism(Text capitals) const {
    if (lists("acronym", capitals)) return false;
    if (lists("spelt-out", capitals)) return true;
    if (capitals.size() <= kLongestInitialism) return !is_sayable(capitals) || has_vowel_heap(capitals);
    const std::size_t consonants = next_vowel(unicode::lower(capitals), 0);
    return capitals.size() <= kLongestWithoutOnset && consonants > 2 && !starts_sayably(capitals, 0);
  }

 private:
  // As in "IAEA" and "AAAS".
  static bool has_vowel_heap(Text capitals) {
    const std::u32string word = unicode::lower(capitals);
    if (word.size() < 4) return false;
    return std::all_of(word.begin(), word.end(), is_vowel_letter) ||
           (word[0] == word[1] && word[1] == word[2]);
  }

  static std::size_t next_vowel(Text word, std::size_t at) {
    // A first y is a consonant, as in "YMCA".
    while (at < word.size() && (!is_vowel_letter(word[at]) || (at == 0 && word[0] == 'y'))) ++at;
    return at;
  }

  bool is_onset(Text run) const { return run.size() < 2 || lists("onset", run); }

  bool is_coda(Text run) const {
    return run.size() < 2 || lists("coda", run) ||
           (lists("ending", run.substr(run.size() - 1)) && is_coda(run.substr(0, run.size() - 1)));
  }

  bool divides(Text run) const {
    for (std::size_t cut = 0; cut <= run.size(); ++cut) {
      if (is_coda(run.substr(0, cut)) && is_onset(run.substr(cut))) return true;
    }
    return false;
  }

  const LanguageRules& language_;
};

Reading by_letters(Text word) { return {unicode::encode(word), "", true}; }
Reading in_small_letters(Text word) { return {unicode::encode(unicode::lower(word)), "", false}; }

// As in "FAQs" and "PhDs". `stem` is the word without its s.
Reading plural_of(Text word, Text stem, const Spelling& spelling) {
  const bool short_one = stem.size() <= 3 && !spelling.lists("acronym", stem);
  return short_one || spelling.is_initialism(stem) ? by_letters(word) : in_small_letters(word);
}

// Two capitals or more, and then small letters alone.
std::vector<Reading> capitals_then_small(Text word, const Spelling& spelling) {
  const std::size_t capitals = leading_capitals(word);
  const Text head = word.substr(0, capitals), before_last = word.substr(0, capitals - 1);
  const auto is_known = [&](Text letters) {
    return spelling.lists("initialism", letters) || spelling.lists("spelt-out", letters);
  };
  if (capitals > 2 && is_known(before_last)) return {};  // as in "URLParser"
  const bool sayable = spelling.starts_sayably(word, capitals);
  if (sayable && (capitals == 2 || !is_known(head))) return {in_small_letters(word)};
  if (capitals + 1 == word.size()) return {by_letters(word)};
  if (!is_known(head)) return {};
  Reading first{unicode::encode(head), "", spelling.is_initialism(head)};
  return {first, in_small_letters(word.substr(capitals))};
}

// Whether capitals within a word are slips, as in "heLLo", and not the starts of its parts, as in "YouTube".
bool has_stray_capitals(Text word, const Spelling& spelling) {
  constexpr std::size_t kShortestInverted = 5, kLeastTurns = 4;
  if (!spelling.is_sayable(word)) return false;
  const bool inverted = unicode::is_lower(word[0]) && leading_capitals(word.substr(1)) + 1 == word.size();
  if (inverted) return word.size() >= kShortestInverted || spelling.lists("common", unicode::lower(word));
  std::size_t turns = 0;
  for (std::size_t at = 1; at < word.size(); ++at) {
    if (unicode::is_upper(word[at]) == unicode::is_upper(word[at - 1])) continue;
    ++turns;
    if (at < 2 || unicode::is_upper(word[at]) || !unicode::is_upper(word[at - 2])) continue;
    // The last of several capitals should start a word.
    const Text rest = word.substr(at - 1);
    if (rest.size() <= 2 || !spelling.starts_sayably(rest, 0)) return true;
  }
  return turns >= kLeastTurns && turns + 2 >= word.size();
}

}  // namespace

std::vector<Reading> read_capitals(Matcher& matcher, std::size_t place) {
  const Atom& atom = matcher.atoms[place];
  if (atom.length < 3 || atom.length > kLongestConsidered || !matcher.language.find("onset")) return {};
  const Spelling spelling(matcher.language);
  const std::u32string whole = unicode::decode(atom.text);
  const Text word = whole;
  const auto capitals = std::size_t(std::count_if(word.begin(), word.end(), unicode::is_upper));
  if (capitals < 2) {
    const bool coded = matcher.atoms.touches(place + 1) && matcher.atoms[place + 1].kind == Atom::kDigits;
    if (coded && word.size() == 3 && !spelling.is_sayable(word)) return {by_letters(word)};  // as in "ipv6"
    return {};
  }
  if (spelling.lists("acronym", word) || spelling.lists("unit", word)) return {};
  const Text stem = word.substr(0, word.find('\''));
  const Text after = word.substr(stem.size());
  if (capitals == stem.size() && (after.empty() || after == U"'s")) {
    // espeak-ng spells a word without a vowel by itself.
    const std::u32string small = unicode::lower(stem);
    const bool safe = after.empty() && std::none_of(small.begin(), small.end(), is_vowel_letter);
    if (!safe && spelling.is_initialism(stem)) return {by_letters(word)};
    return {};
  }
  if (capitals == word.size() - std::size_t(std::count(word.begin(), word.end(), '\''))) return {};
  const std::u32string small = unicode::lower(word);
  if (spelling.lists("common", small) || spelling.lists("opener", small)) return {in_small_letters(word)};
  if (!after.empty() && leading_capitals(word) != capitals) return {};  // as in "O'Neill"
  if (after.empty() && word.back() == 's' && unicode::is_upper(word[word.size() - 2]) &&
      unicode::is_upper(word[0]))
    return {plural_of(word, word.substr(0, word.size() - 1), spelling)};
  if (leading_capitals(word) == capitals) return capitals_then_small(word, spelling);
  if (has_stray_capitals(word, spelling)) return {in_small_letters(word)};
  return {};
}

}  // namespace spssx::reading
