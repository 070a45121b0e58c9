#include "engine/text/written_phones.h"

#include <algorithm>

#include "engine/error.h"
#include "engine/text/phonetics.h"
#include "engine/text/pieces.h"
#include "engine/text/unicode.h"

namespace spssx {

namespace {

constexpr std::size_t kMostCharacters = 400, kLongestLetter = 4, kToneDigits = 3, kLongestQuote = 60;
constexpr std::u32string_view kTyped = U"'’:ɡ˩˨˧˦˥", kMeant = U"ˈˈːg12345", kToneSigns = U"0123456789";

std::u32string checked_length(std::string_view written) {
  std::u32string text = unicode::decode(written);
  if (text.size() > kMostCharacters)
    throw Error("the pronunciation is longer than " + std::to_string(kMostCharacters) + " characters");
  return text;
}

std::u32string as_meant(std::u32string ipa) {
  for (char32_t& sign : ipa)
    if (const std::size_t at = kTyped.find(sign); at != kTyped.npos) sign = kMeant[at];
  return decomposed_ipa(ipa);
}

bool is_ipa_sign(char32_t sign) {
  return is_ipa_letter(sign) || is_ipa_mark(sign) || is_among(sign, U" .0123456789ʦʣʧʤ");
}

std::u32string checked_ipa(const std::u32string& written) {
  const std::u32string ipa = as_meant(written);
  for (const char32_t sign : ipa)
    if (!is_ipa_sign(sign))
      throw Error(quoted_start({&sign, 1}) + " in " + quoted_start(written) +
                  " is not IPA; write the word as in 'təˈmɑːtoʊ'");
  return ipa;
}

// Stress marks, tones, and the runs of letters between those, dots and spaces.
std::vector<Phoneme> runs_of(std::u32string_view ipa) {
  std::vector<Phoneme> runs;
  for (std::size_t length; !ipa.empty(); ipa.remove_prefix(length)) {
    const bool tone = is_among(ipa[0], kToneSigns);
    const std::size_t end = tone ? ipa.find_first_not_of(kToneSigns) : ipa.find_first_of(U"ˈˌ0123456789. ");
    const std::u32string_view run = ipa.substr(0, end ? end : 1);
    if (run != U"." && run != U" ")
      runs.push_back({std::u32string(run), tone ? unicode::encode(run.substr(0, kToneDigits)) : ""});
    length = run.size();
  }
  return runs;
}

bool joins(const std::u32string& last, const std::u32string& next) {
  if (is_among(last.back(), U"\u0361\u035c")) return true;
  if ((last == U"t" && next[0] == U'ʃ') || (last == U"d" && next[0] == U'ʒ')) return true;
  return last.size() == 1 && is_ipa_vowel(last[0]) && (next == U"ɪ" || next == U"ʊ" || is_among(0x32F, next));
}

Phones some(Phones phones) {
  if (phones.empty()) throw Error("the pronunciation has no phones");
  return phones;
}

}  // namespace

Phones spell(std::u32string_view word) {
  Phones phones;
  for (const char32_t sign : unicode::nfd(unicode::lower(word))) {
    const char kind = unicode::major_category(sign);
    if (unicode::combining_class(sign) && !unicode::is_named_vowel(sign) && !phones.empty()) {
      std::u32string& letter = phones.back().ipa;
      if (letter.size() < kLongestLetter) letter = unicode::nfc(letter + sign);
    } else if ((kind == 'L' || kind == 'M') && !(sign >= 0xFE00 && sign <= 0xFE0F)) {
      phones.push_back({{sign}});
    }
  }
  return phones;
}

std::vector<Phoneme> unspaced_phonemes(std::u32string_view ipa) {
  std::vector<Phoneme> phonemes;
  for (const Phoneme& run : runs_of(ipa)) {
    const std::size_t first = phonemes.size();
    if (!run.tone.empty()) phonemes.push_back(run);
    for (const std::u32string& segment : segments(run.written)) {
      if (phonemes.size() > first && joins(phonemes.back().written, segment))
        phonemes.back().written += segment;
      else
        phonemes.push_back({segment});
    }
  }
  return phonemes;
}

bool is_ipa(std::u32string_view written) {
  const std::u32string ipa = as_meant(std::u32string(written));
  return std::all_of(ipa.begin(), ipa.end(), is_ipa_sign);
}

Phones phones_of(std::string_view written, std::string_view language) {
  const std::u32string text = checked_length(written);
  if (language == kLettersOnly) return some(spell(text));
  const std::u32string ipa = checked_ipa(text);
  return some(read_phonemes(is_among(' ', ipa) ? runs_of(ipa) : unspaced_phonemes(ipa)));
}

std::vector<Phones> words_of_ipa(std::string_view written) {
  std::u32string text = checked_length(written);
  for (char32_t& sign : text)
    if (unicode::is_space(sign) || is_among(sign, U"/[]()|‖‿-")) sign = is_among(sign, U"()‿-") ? '.' : ' ';
  const std::u32string ipa = checked_ipa(text);
  std::vector<Phones> words;
  bool single_phones = true;
  for (const std::u32string_view piece : split_at<char32_t>(ipa, ' ')) {
    Phones phones = read_phonemes(unspaced_phonemes(piece));
    single_phones &= phones.size() < 2;
    if (!phones.empty()) words.push_back(std::move(phones));
  }
  if (single_phones) return {some(read_phonemes(runs_of(ipa)))};
  return words;
}

std::string quoted_start(std::u32string_view text) {
  std::u32string start(text.substr(0, kLongestQuote));
  for (char32_t& sign : start)
    if (unicode::category(sign) == unicode::Category::kCc) sign = ' ';
  return '\'' + unicode::encode(start) + '\'';
}

}  // namespace spssx
