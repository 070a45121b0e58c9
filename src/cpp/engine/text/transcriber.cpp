#include "engine/text/transcriber.h"

#include <algorithm>

#include "engine/text/nearest_sounds.h"
#include "engine/text/phonetics.h"
#include "engine/text/pieces.h"
#include "engine/text/pronounce.h"
#include "engine/text/reading/signs.h"
#include "engine/text/rules/language.h"
#include "engine/text/unicode.h"
#include "engine/text/written_phones.h"

namespace spssx {

namespace {

using namespace std::string_literals;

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

// Chinese is cut into characters, but the lexicon may list several of them as one word.
void join_listed(std::vector<Token>& tokens) {
  std::vector<Token> words;
  for (std::size_t start = 0; start < tokens.size();) {
    Token& word = words.emplace_back(std::move(tokens[start++]));
    const Lexicons& lexicons = word.language->lexicons;
    std::string text = word.text;
    Index end = word.end;
    for (std::size_t next = start, last = std::min(start + kLongestListed, tokens.size());
         next < last && !lexicons.empty(); ++next) {
      const Token& token = tokens[next];
      if (token.start != end || token.break_before >= 0 || !token.bookmarks.empty()) break;
      text += token.text;
      end = token.end;
      if (!lexicons.find(text)) continue;
      word.text = text, word.end = end, word.mark = token.mark;
      word.readings.clear();
      start = next + 1;
    }
  }
  tokens = std::move(words);
}

// Pronounces the phrases of one language, for one voice.
class Pronouncer {
 public:
  Pronouncer(const SpokenLanguage& language, const Warn& warn)
      : language_(language),
        code_(language.rules->code),
        by_letters_(code_ == kLettersOnly),
        warn_for_voice_(warn),
        warn_([this](const std::string& message) { warn_once(message, message); }) {}
  Pronouncer(const Pronouncer&) = delete;

  // For each token.
  std::vector<Spoken> pronounce_phrase(Span<const Token> tokens) const {
    std::vector<PhraseWord> words;
    for (const Token& token : tokens) {
      const Token* before = &token == tokens.begin() ? nullptr : &token - 1;
      if (token.readings.empty())
        words.push_back({token.text, before && before->end == token.start && before->readings.empty()});
      for (const Reading& reading : token.readings) words.push_back({reading.text, false, reading.spelt});
    }
    for (PhraseWord& word : words) {
      // The words beside a respelt one suit their sounds to it, as "the" does.
      const auto correction = word.spelt ? std::nullopt : language_.lexicons.find(word.text);
      if (correction && correction->saying.find(kRespelt) == 0)
        word.text = correction->elided + std::string(correction->saying.substr(1));
      if (has_unread_han(word.text)) word.text.clear();
    }
    if (language_.borrowed) {
      warn_once("borrowed " + code_, "'" + tokens[0].text + "' and other text in '" + code_ +
                                         "' is read with this voice's nearest sounds; for better, add a "
                                         "voice of that language with `spssx voices add`.");
    }
    std::vector<Spoken> usual = pronounce(words, code_, warn_), spoken;
    auto next = usual.begin();
    for (const Token& token : tokens) {
      Spoken& said = spoken.emplace_back();
      if (token.readings.empty()) said = overridden({token.text, ""}, std::move(*next++));
      for (const Reading& reading : token.readings)
        for (Phones& word : overridden(reading, std::move(*next++))) said.push_back(std::move(word));
    }
    return spoken;
  }

  SpokenWord spoken_word(const Phones& phones) const {
    SpokenWord word{syllabify(phones), by_letters_ && phones.size() > kShortWord};
    for (const Phone& phone : phones) word.content |= phone.stress == kPrimaryStress;
    if (language_.borrowed) {
      for (Syllable& syllable : word.syllables) {
        syllable.tone.clear();  // it would mean nothing to the voice
        // An English voice knows ɾ only as the t of "water", where other languages mean an r.
        if (language_.voice->rules()->base == "en")
          std::replace(syllable.phones.begin(), syllable.phones.end(), U"ɾ"s, U"ɹ"s);
      }
    }
    if (language_.voice->heard().empty()) return word;
    use_nearest_sounds(
        word.syllables, language_.voice->heard(), [&](const std::u32string& phone, const Sounds& said) {
          if (language_.borrowed) return;
          std::u32string instead;
          for (const std::u32string& sound : said) instead += instead.empty() ? sound : U' ' + sound;
          warn_("The voice never heard the phone /" + unicode::encode(phone) + "/; it " +
                (said.empty() ? "leaves it out." : "says /" + unicode::encode(instead) + "/ instead."));
        });
    return word;
  }

 private:
  void warn_once(const std::string& subject, const std::string& message) const {
    if (warn_for_voice_ && language_.voice->is_news(subject)) warn_for_voice_(message);
  }

  // espeak-ng would say "Chinese letter" for each.
  bool has_unread_han(const std::string& word) const {
    if (!language_.rules->look_up("without-han", language_.rules->base)) return false;
    const std::u32string signs = unicode::decode(word);
    return std::any_of(signs.begin(), signs.end(),
                       [](char32_t sign) { return reading::is_han(sign) || sign == U'々'; });
  }

  Spoken of_ipa(const std::string& ipa) const {
    Spoken words = words_of_ipa(code_.rfind("en", 0) ? ipa : as_espeak_english(ipa));
    for (Phones& word : words) stress_if_unmarked(word);
    return words;
  }

  // Throws half a sentence.
  Spoken corrected(const Correction& correction) const {
    const std::string saying(correction.saying);
    Spoken words;
    if (saying[0] == kRespelt) {
      words = pronounce_respelling(saying.substr(1), code_, warn_);
    } else {
      words = correction.phrase && !by_letters_ ? of_ipa(saying) : Spoken{phones_of(saying, code_)};
    }
    if (words.empty()) return words;
    if (!correction.elided.empty()) {
      const Phones start = pronounce_elided(correction.elided, code_);
      words[0].insert(words[0].begin(), start.begin(), start.end());
    }
    if (correction.possessive) add_final_s(words.back(), code_);
    return words;
  }

  Spoken overridden(const Reading& reading, Spoken usual) const {
    if (!reading.ipa.empty()) {
      try {
        if (by_letters_) throw Error("this voice knows letters, and no IPA");
        return of_ipa(reading.ipa);
      } catch (const Error& error) {
        warn_("'" + reading.text + "' is read as it is written: " + error.what() + ".");
      }
    }
    if (const auto correction =
            reading.spelt && !by_letters_ ? std::nullopt : language_.lexicons.find(reading.text)) {
      try {
        if (Spoken words = corrected(*correction); !words.empty()) return words;
        throw Error("its respelling cannot be read");
      } catch (const Error& error) {
        if (error.fault() != Fault::kInput) throw;
        if (correction->source == language_.voice->lexicon().get())
          throw Error("The voice's lexicon is damaged at '" + reading.text + "': " + error.what() + ".",
                      Fault::kBadVoice);
        warn_("The lexicon's entry for '" + reading.text + "' is passed over: " + error.what() + ".");
      }
    }
    warn_if_unread(reading.text, usual);
    return usual;
  }

  void warn_if_unread(const std::string& word, const Spoken& usual) const {
    const LanguageRules& rules = *language_.rules;
    std::size_t at = 0;
    const std::string_view script = word.empty() ? "" : unicode::script(unicode::decode_one(word, at));
    if (has_unread_han(word)) {
      warn_once("han " + code_, "espeak-ng cannot read Chinese characters (kanji) in '" + code_ + "', so '" +
                                    word + "' and all others are left out. Write them in " +
                                    std::string(*rules.look_up("without-han", rules.base)) +
                                    ", or add them to the lexicon.");
    } else if (usual.empty() || (by_letters_ && has_unread_signs(word))) {
      warn_("'" + word + "' cannot be read " + (usual.empty() ? "" : "in full ") + "in '" + code_ +
            "'; spell it out, or add it to the lexicon.");
    } else if (!script.empty() && rules.look_up("garbled", rules.base) == script) {
      warn_once("garbled " + code_, "espeak-ng cannot read " + std::string(script) + " properly, so '" +
                                        word +
                                        "' and other words will be nonsense. Train with --language letters, "
                                        "or add the words to the lexicon.");
    }
  }

  const SpokenLanguage& language_;
  const std::string& code_;
  const bool by_letters_;
  const Warn& warn_for_voice_;
  const Warn warn_;  // of each message once
};

}  // namespace

Transcript transcribe(Sentence sentence, const Warn& warn) {
  std::vector<Token> tokens = std::move(sentence.tokens);
  join_listed(tokens);
  Transcript transcript;
  Sentence& kept = transcript.written;
  kept.break_after = sentence.break_after;
  kept.bookmarks = std::move(sentence.bookmarks);
  for (std::size_t start = 0, end = 1; end <= tokens.size(); ++end) {
    const bool goes_on = end < tokens.size() && tokens[end - 1].mark == Mark::kNone &&
                         tokens[end].break_before <= 0 && tokens[end].language == tokens[start].language;
    if (goes_on) continue;
    const Pronouncer pronouncer(*tokens[start].language, warn);
    for (const Spoken& said : pronouncer.pronounce_phrase({&tokens[start], Index(end - start)})) {
      Token& token = tokens[start++];
      if (!said.empty()) {
        kept.tokens.push_back(std::move(token));
        auto& words = transcript.spoken.emplace_back();
        for (const Phones& phones : said) words.push_back(pronouncer.spoken_word(phones));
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
