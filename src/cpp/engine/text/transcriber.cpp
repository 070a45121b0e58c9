#include "engine/text/transcriber.h"

#include <algorithm>

#include "engine/text/phonetics.h"
#include "engine/text/pieces.h"
#include "engine/text/unicode.h"
#include "engine/text/written_phones.h"

namespace spssx {

namespace {

constexpr std::size_t kShortWord = 3;       // letters; with no stress to go by, these count as function words
constexpr std::size_t kLongestListed = 16;  // Chinese characters

bool has_unread_signs(const std::string& word) {
  for (const char32_t sign : unicode::decode(word))
    if (unicode::is_numeric(sign) || is_among(sign, U"$€£%&+=@")) return true;
  return false;
}

// Dictionaries of English write r for what espeak-ng, and so the voice, knows as ɹ.
std::string as_espeak_english(const std::string& written) {
  std::u32string ipa = unicode::decode(written);
  replace_all(ipa, U"r", U"ɹ");
  replace_all(ipa, U"ɝ", U"ɜː");
  return unicode::encode(ipa);
}

// People leave the mark off a word of one syllable.
void stress_if_unmarked(Phones& word) {
  const std::vector<std::size_t> nuclei = nuclei_of(word);
  const bool marked = std::any_of(word.begin(), word.end(), [](const Phone& phone) { return phone.stress; });
  const auto full = [&](std::size_t at) { return !is_among(word[at].ipa[0], U"əɚɐᵻ"); };
  if (const auto first = std::find_if(nuclei.begin(), nuclei.end(), full); !marked && first != nuclei.end())
    word[*first].stress = kPrimaryStress;
}

// What SSML put before a token that is left out goes to whatever comes next.
void hand_on(const Token& token, double& seconds, std::vector<Bookmark>& bookmarks) {
  if (token.break_before >= 0) seconds = std::max(seconds, 0.0) + token.break_before;
  bookmarks.insert(bookmarks.begin(), token.bookmarks.begin(), token.bookmarks.end());
}

}  // namespace

bool SeenMessages::is_new(const std::string& message) {
  const std::size_t hash = std::hash<std::string>()(message), size = hashes_.size();
  auto &first = hashes_[hash % size], &second = hashes_[hash / size % size];
  return first != hash && second != hash && (first == 0 ? first : second).exchange(hash) != hash;
}

const std::string* Transcriber::listed(std::string_view word) const {
  const std::string* written = look_up(lexicon, word);
  return written ? written : look_up(settings.lexicon, word);
}

// Chinese is cut into characters, but the lexicon may list several of them as one word.
void Transcriber::join_listed(std::vector<Token>& tokens) const {
  std::vector<Token> words;
  for (std::size_t start = 0; start < tokens.size();) {
    Token& word = words.emplace_back(std::move(tokens[start++]));
    std::string text = word.text;
    Index end = word.end;
    for (std::size_t next = start, last = std::min(start + kLongestListed, tokens.size()); next < last;
         ++next) {
      const Token& token = tokens[next];
      if (token.start != end || token.break_before >= 0 || !token.bookmarks.empty()) break;
      text += token.text;
      end = token.end;
      if (!listed(text)) continue;
      word.text = text, word.end = end, word.mark = token.mark;
      word.readings.clear();
      start = next + 1;
    }
  }
  tokens = std::move(words);
}

Spoken Transcriber::overridden(const Reading& reading, Spoken usual) const {
  const bool letters = settings.language == kLettersOnly;
  if (!reading.ipa.empty()) {
    try {
      if (letters) throw Error("this voice knows letters, and no IPA");
      Spoken words =
          words_of_ipa(settings.language.rfind("en", 0) ? reading.ipa : as_espeak_english(reading.ipa));
      for (Phones& word : words) stress_if_unmarked(word);
      return words;
    } catch (const Error& error) {
      warn("'" + reading.text + "' is read as it is written: " + error.what() + ".");
    }
  }
  if (const std::string* written = reading.spelt && !letters ? nullptr : listed(reading.text)) {
    try {
      return {phones_of(*written, settings.language)};
    } catch (const Error& error) {
      throw Error("The voice's lexicon is damaged at '" + reading.text + "': " + error.what() + ".",
                  Fault::kBadVoice);
    }
  }
  if (usual.empty() || (letters && has_unread_signs(reading.text)))
    warn("'" + reading.text + "' cannot be read " + (usual.empty() ? "" : "in full ") + "in '" +
         settings.language + "'; spell it out, or add it to the lexicon.");
  return usual;
}

std::vector<Spoken> Transcriber::pronounce_phrase(Span<const Token> tokens) const {
  std::vector<PhraseWord> words;
  for (const Token& token : tokens) {
    const Token* before = &token == tokens.begin() ? nullptr : &token - 1;
    if (token.readings.empty())
      words.push_back({token.text, before && before->end == token.start && before->readings.empty()});
    for (const Reading& reading : token.readings) words.push_back({reading.text, false, reading.spelt});
  }
  std::vector<Spoken> usual = pronounce(words, settings.language, warn), spoken;
  auto next = usual.begin();
  for (const Token& token : tokens) {
    Spoken& said = spoken.emplace_back();
    if (token.readings.empty()) said = overridden({token.text, ""}, std::move(*next++));
    for (const Reading& reading : token.readings)
      for (Phones& word : overridden(reading, std::move(*next++))) said.push_back(std::move(word));
  }
  return spoken;
}

SpokenWord Transcriber::spoken_word(const Phones& phones) const {
  SpokenWord word{syllabify(phones), settings.language == kLettersOnly && phones.size() > kShortWord};
  for (const Phone& phone : phones) word.content |= phone.stress == kPrimaryStress;
  const auto is_heard = [&](const std::u32string& phone) {
    return heard.empty() || std::binary_search(heard.begin(), heard.end(), phone);
  };
  for (Syllable& syllable : word.syllables) {
    for (std::u32string& phone : syllable.phones) {
      if (is_heard(phone)) continue;
      const std::u32string& nearest = nearest_phone(phone, heard);
      warn("The voice never heard the phone /" + unicode::encode(phone) + "/; it says /" +
           unicode::encode(nearest) + "/ instead.");
      phone = nearest;
    }
  }
  return word;
}

Transcript Transcriber::transcribe(Sentence sentence) const {
  std::vector<Token> tokens = std::move(sentence.tokens);
  if (!lexicon.empty() || !settings.lexicon.empty()) join_listed(tokens);
  Transcript transcript{{{}, sentence.break_after, std::move(sentence.bookmarks)}, {}};
  Sentence& kept = transcript.written;
  for (std::size_t start = 0, end = 1; end <= tokens.size(); ++end) {
    if (end < tokens.size() && tokens[end - 1].mark == Mark::kNone && tokens[end].break_before <= 0) continue;
    for (const Spoken& said : pronounce_phrase({&tokens[start], Index(end - start)})) {
      Token& token = tokens[start++];
      if (!said.empty()) {
        kept.tokens.push_back(std::move(token));
        auto& words = transcript.spoken.emplace_back();
        for (const Phones& phones : said) words.push_back(spoken_word(phones));
        continue;
      }
      if (!kept.tokens.empty() && token.mark != Mark::kNone) kept.tokens.back().mark = token.mark;
      if (start < tokens.size())
        hand_on(token, tokens[start].break_before, tokens[start].bookmarks);
      else
        hand_on(token, kept.break_after, kept.bookmarks);
    }
  }
  return transcript;
}

}  // namespace spssx
