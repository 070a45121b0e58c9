#include "engine/text/pronounce.h"

#include <algorithm>

#include "engine/text/marked_stress.h"
#include "engine/text/phoneme_text.h"
#include "engine/text/phonetics.h"
#include "engine/text/pieces.h"
#include "engine/text/unicode.h"
#include "engine/text/written_phones.h"
#include "view.h"

namespace spssx {

namespace {

constexpr std::size_t kMostPhonesAtOnce = 700;  // espeak-ng drops those past a thousand, pauses included

std::u32string cleaned(const std::string& word) {
  std::u32string kept;
  for (const char32_t sign : unicode::nfc(unicode::decode(word))) {
    // Joiners shape words and emoji; other invisible characters would be commands to espeak-ng, or noise.
    const bool joiner = sign == 0x200C || sign == 0x200D;
    if (sign >= 0xFB00 && sign <= 0xFFEF && sign != 0xFEFF)
      kept += unicode::nfkc({&sign, 1});
    else if (joiner || (unicode::major_category(sign) != 'C' && sign != unicode::kReplacement))
      kept += sign == U'’' ? U'\'' : sign;
  }
  return kept;
}

Spoken split_words(Phones::const_iterator start, Phones::const_iterator end) {
  Spoken words;
  while ((start = std::find_if_not(start, end, is_gap)) != end) {
    const auto gap = std::find_if(start, end, is_gap);
    words.emplace_back(start, gap);
    start = gap;
  }
  return words;
}

Phones as_one_word(const std::u32string& text, const std::string& language) {
  Phones phones = phones_and_gaps(unicode::encode(text), language);
  phones.erase(std::remove_if(phones.begin(), phones.end(), is_gap), phones.end());
  return phones;
}

// espeak-ng knows many initialisms. In the others it drops letters, or runs them together, and so has too few
// syllables. `usual` is its reading.
Spoken by_letters(std::u32string word, Spoken usual, const std::string& language) {
  const bool ends_in_s = word.size() > 2 && word.back() == 's' && !unicode::is_lower(word[word.size() - 2]);
  if (ends_in_s) {
    word.resize(word.size() - (word[word.size() - 2] == '\'' ? 2 : 1));
    usual = {as_one_word(word, language)};
  }
  Phones letters;
  for (const char32_t letter : unicode::upper(word)) {
    for (Phone& phone : letters) phone.stress = std::min(phone.stress, kSecondaryStress);
    const Phones name = as_one_word({letter}, language);
    letters.insert(letters.end(), name.begin(), name.end());
  }
  std::size_t syllables = 0;
  for (const Phones& part : usual) syllables += nuclei_of(part).size();
  if (syllables < nuclei_of(letters).size()) usual = {letters};
  if (usual.empty() || usual.back().empty()) return {};
  if (ends_in_s) add_final_s(usual.back(), language);
  return usual;
}

// Nothing unless it is syllables between hyphens, some in capitals and some not.
Phones with_stress_in_capitals(std::u32string_view word, const std::string& language) {
  const std::vector<std::u32string_view> syllables = split_at(word, U'-');
  const auto in_capitals = [](std::u32string_view part) {
    return part.size() > 1 && std::all_of(part.begin(), part.end(), unicode::is_upper);
  };
  const auto stressed = std::size_t(std::count_if(syllables.begin(), syllables.end(), in_capitals));
  if (!stressed || stressed == syllables.size()) return {};
  Phones phones;
  for (const std::u32string_view syllable : syllables) {
    Phones part = as_one_word(unicode::lower(syllable), language);
    const std::vector<std::size_t> nuclei = nuclei_of(part);
    for (Phone& phone : part) phone.stress = 0;
    if (in_capitals(syllable) && !nuclei.empty()) part[nuclei[0]].stress = kPrimaryStress;
    phones.insert(phones.end(), part.begin(), part.end());
  }
  return phones;
}

// A number for each phone, the same for equal ones. A gap is 0.
void append_codes(const Phones& phones, std::u32string& codes, std::vector<std::u32string_view>& compounds) {
  for (const Phone& phone : phones) {
    if (phone.ipa.size() == 1) {
      codes += is_gap(phone) ? 0 : phone.ipa[0];
      continue;
    }
    const auto known = std::find(compounds.begin(), compounds.end(), phone.ipa);
    codes += char32_t(~(known - compounds.begin()));
    if (known == compounds.end()) compounds.push_back(phone.ipa);
  }
}

// For each position in `first`, its end included, the position in `second` by least edit distance.
std::vector<std::size_t> align(std::u32string_view first, std::u32string_view second) {
  constexpr int kSkip = 2, kChange = 3, kNever = 9;
  // A gap may be dropped or added, but never stands for a phone.
  const auto change = [=](std::size_t i, std::size_t j) {
    return (first[i] != second[j]) * (first[i] && second[j] ? kChange : kNever);
  };
  const std::size_t width = second.size() + 1;
  std::vector<int> costs((first.size() + 1) * width);
  for (std::size_t j = 0; j < width; ++j) costs[j] = kSkip * int(j);
  for (std::size_t i = 0; i < first.size(); ++i) {
    const int* above = &costs[i * width];
    int* row = &costs[(i + 1) * width];
    row[0] = above[0] + kSkip;
    for (std::size_t j = 1; j < width; ++j)
      row[j] = std::min(std::min(above[j], row[j - 1]) + kSkip, above[j - 1] + change(i, j - 1));
  }
  std::vector<std::size_t> places(first.size() + 1);
  for (std::size_t i = first.size(), j = second.size(); i > 0; --i) {
    const int *row = &costs[i * width], *above = row - width;
    const auto paired = [&] { return j && row[j] == above[j - 1] + change(i - 1, j - 1); };
    while (j && !paired() && row[j] != above[j] + kSkip) --j;
    places[i] = j;
    j -= paired();
  }
  return places;
}

// A phrase is read whole, for its weak forms, liaisons and tone changes. espeak-ng then joins some words and
// splits others, so each word is also read alone, to find where it lies.
void read_together(Span<const PhraseWord> words, Span<const Phones> alone, const std::string& language,
                   std::vector<Spoken>& spoken) {
  std::string text;
  std::u32string apart, joined;
  std::vector<std::u32string_view> compounds;
  for (Index i = 0; i < words.size; ++i) {
    (text += i && !words[i].touches ? " " : "") += words[i].text;
    append_codes(alone[i], apart, compounds);
  }
  const Phones together = words.size > 1 ? phones_and_gaps(text, language) : Phones();
  append_codes(together, joined, compounds);
  const std::vector<std::size_t> places = align(apart, joined);
  auto start = together.begin();
  for (Index i = 0, passed = 0; i < words.size; ++i) {
    passed += Index(alone[i].size());
    const auto end =
        i + 1 < words.size ? together.begin() + Index(places[std::size_t(passed)]) : together.end();
    spoken.push_back(split_words(start, end));
    const std::u32string letters = words[i].spelt ? unicode::decode(words[i].text) : U"";
    const bool initialism =
        language != kLettersOnly && std::count_if(letters.begin(), letters.end(), unicode::is_letter) > 1;
    if (spoken.back().empty() || (words[i].spelt && !initialism))
      spoken.back() = split_words(alone[i].begin(), alone[i].end());
    if (initialism) spoken.back() = by_letters(letters, std::move(spoken.back()), language);
    start = end;
  }
}

}  // namespace

std::vector<Spoken> pronounce(const std::vector<PhraseWord>& phrase, const std::string& language,
                              const Warn& warn) {
  std::vector<Spoken> spoken;
  std::vector<PhraseWord> words = phrase;
  std::vector<Phones> alone;
  std::vector<MarkedWord> marked;
  for (PhraseWord& word : words) {
    if (language == kLettersOnly) {
      alone.push_back(spell(cleaned(word.text)));
      continue;
    }
    word.text = unicode::encode(marked.emplace_back(take_stress_marks(cleaned(word.text), language)).letters);
    alone.push_back(phones_and_gaps(word.text, language));
  }
  for (std::size_t start = 0, end; start < words.size(); start = end) {
    std::size_t phones = alone[start].size();
    for (end = start + 1; end < words.size() && language != kLettersOnly; ++end)
      if ((phones += alone[end].size()) > kMostPhonesAtOnce) break;
    read_together({&words[start], Index(end - start)}, {&alone[start], Index(end - start)}, language, spoken);
  }
  for (std::size_t i = 0; i < marked.size(); ++i)
    if (!marked[i].stressed.empty() && !words[i].spelt && !move_stress(marked[i], language, spoken[i]))
      warn("The stress that is marked in '" + phrase[i].text +
           "' cannot be placed; add the word to the lexicon.");
  return spoken;
}

Spoken pronounce_respelling(const std::string& respelling, const std::string& language, const Warn& warn) {
  std::vector<PhraseWord> phrase;
  for (const std::string_view word : split_at<char>(respelling, ' ')) phrase.push_back({std::string(word)});
  const std::vector<Spoken> usual = pronounce(phrase, language, warn);
  Spoken spoken;
  for (std::size_t i = 0; i < phrase.size(); ++i) {
    const std::u32string word = cleaned(phrase[i].text);
    // Among other words, a lone capital A would be the article.
    const bool letter = word.size() == 1 && unicode::is_upper(word[0]);
    const Phones own = letter ? as_one_word(word, language) : with_stress_in_capitals(word, language);
    if (own.empty()) {
      spoken.insert(spoken.end(), usual[i].begin(), usual[i].end());
    } else {
      spoken.push_back(own);
    }
  }
  return spoken;
}

Phones pronounce_elided(const std::string& elided, const std::string& language) {
  if (language == kLettersOnly) return spell(cleaned(elided));
  // It is read before a made-up word of two syllables, which is then cut off.
  Phones phones = as_one_word(unicode::lower(cleaned(elided)) + U"ira", language);
  const std::vector<std::size_t> nuclei = nuclei_of(phones);
  phones.resize(nuclei.size() < 2 ? 0 : nuclei[nuclei.size() - 2]);
  for (Phone& phone : phones) phone.stress = 0;
  return phones;
}

void add_final_s(Phones& word, const std::string& language) {
  const std::string_view base = std::string_view(language).substr(0, language.find('-'));
  if (base == "fr") return;
  const std::vector<std::string_view> classes = classes_of(word.back().ipa);
  const auto is = [&](std::string_view name) { return std::count(classes.begin(), classes.end(), name) > 0; };
  if (base == "en" && is("sibilant")) word.push_back({U"ɪ"});
  word.push_back({base == "en" && (is("sibilant") || is("voiced")) ? U"z" : U"s"});
}

}  // namespace spssx
