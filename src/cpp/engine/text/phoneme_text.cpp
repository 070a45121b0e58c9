#include "engine/text/phoneme_text.h"

#include "engine/text/phonemiser.h"
#include "engine/text/phonetics.h"
#include "engine/text/pieces.h"
#include "engine/text/unicode.h"

namespace spssx {

namespace {

using Text = std::u32string_view;

constexpr Text kDigits = U"0123456789";

// Where the digits that end a phoneme start, or its size. The digit 3 comes out as the vowel ɜ.
std::size_t tone_start(Text phoneme) {
  std::size_t at = phoneme.find_last_not_of(kDigits) + 1;
  if (at && phoneme[at - 1] == U'ɜ') --at;
  while (at < phoneme.size() && (at == 0 || is_among(phoneme[at - 1], U"ˈˌ"))) ++at;
  return at;
}

// The IPA keeps only the first digit of a tone, which would confuse Mandarin's 55 and 51.
std::string whole_tone(std::u32string start, Text own) {
  if (start[0] == U'ɜ') start[0] = '3';
  const std::size_t at = own.find(start, own.find_last_not_of(kDigits) + 1);
  return unicode::encode(at == own.npos ? Text(start) : own.substr(at));
}

}  // namespace

Phones phones_and_gaps(const std::string& text, const std::string& language) {
  const std::u32string ipa = unicode::decode(phonemise(text, language, Notation::kIpa));
  const std::vector<Text> words = split_at<char32_t>(ipa, ' ');
  std::u32string own;  // asked for only where the IPA says too little
  std::vector<Text> own_words;
  Phones phones;
  phones.reserve(ipa.size() / 2);
  for (std::size_t w = 0; w < words.size(); ++w) {
    const std::vector<Text> written = split_at(words[w], U'\t');
    std::vector<Phoneme> phonemes;
    phonemes.reserve(written.size());
    for (std::size_t i = 0; i < written.size(); ++i) {
      const std::size_t end = tone_start(written[i]);
      phonemes.push_back({std::u32string(written[i].substr(0, end))});
      const bool toned = end < written[i].size();
      // espeak-ng's IPA has ð for both ذ and its emphatic twin ظ, which its own notation calls Z.
      const bool doubtful = language == "ar" && is_among(U'ð', written[i]);
      if (!toned && !doubtful) continue;
      if (own_words.empty()) {
        own = unicode::decode(phonemise(text, language, Notation::kOwn));
        own_words = split_at<char32_t>(own, ' ');
      }
      const std::vector<Text> spelt =
          own_words.size() == words.size() ? split_at(own_words[w], U'\t') : written;
      const Text own_form = spelt.size() == written.size() ? spelt[i] : Text();
      if (doubtful && is_among('Z', own_form)) replace_all(phonemes.back().written, U"ð", U"ðˤ");
      if (toned) phonemes.back().tone = whole_tone(std::u32string(written[i].substr(end)), own_form);
    }
    Phones word = read_phonemes(phonemes);
    std::move(word.begin(), word.end(), std::back_inserter(phones));
    if (!word.empty()) phones.push_back({U" "});
  }
  return phones;
}

}  // namespace spssx
