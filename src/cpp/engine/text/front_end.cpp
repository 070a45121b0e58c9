#include "engine/text/front_end.h"

#include <algorithm>

#include "engine/text/phonemiser.h"
#include "engine/text/transcriber.h"
#include "engine/text/unicode.h"
#include "engine/text/written_phones.h"

namespace spssx {

namespace {

// "1.52" of "1.52.0". Pronunciations change between those, and hardly within one.
std::string release_of(const std::string& version) {
  const std::size_t dot = version.find('.');
  return version.substr(0, dot == version.npos ? dot : version.find_first_not_of("0123456789", dot + 1));
}

void check_version(const FrontEndSettings& settings, const Warn& warn) {
  if (settings.espeak_version.empty() || settings.language == kLettersOnly) return;
  const std::string trained = release_of(settings.espeak_version), present = release_of(espeak_version());
  if (!present.empty() && present != trained)
    warn("The voice learnt its pronunciations from espeak-ng " + trained + ", but this is " + present +
         ", so a few words may sound different; SPSSX_ESPEAK_LIBRARY names another copy.");
}

}  // namespace

struct FrontEnd::State {
  FrontEndSettings settings;
  std::shared_ptr<const LanguageRules> rules;
  std::vector<std::u32string> heard;
  SeenMessages warned;
};

FrontEnd::FrontEnd(FrontEndSettings settings) : state_(std::make_unique<State>()) {
  state_->rules = language_rules(settings.language, settings.rules, "The voice's language file");
  for (const std::string& phone : settings.phones)
    if (!phone.empty()) state_->heard.push_back(unicode::decode(phone));
  std::sort(state_->heard.begin(), state_->heard.end());
  state_->settings = std::move(settings);
}

FrontEnd::~FrontEnd() = default;

const FrontEndSettings& FrontEnd::settings() const { return state_->settings; }

struct TextReader::State {
  State(FrontEnd::State& voice, const ReadingOptions& options, Lexicon lexicon, const Warn& warn)
      : transcriber{voice.settings, voice.heard, std::move(lexicon),
                    [&voice, warn](const std::string& message) {
                      if (warn && voice.warned.is_new(message)) warn(message);
                    }},
        sentences(
            voice.rules, options, warn ? warn : [](const std::string&) {},
            [this](std::string_view word) { return transcriber.listed(word) != nullptr; }),
        where(options.where) {}

  Transcriber transcriber;
  SentenceReader sentences;
  std::string where;
  bool ended = false, said = false;
};

TextReader::TextReader(const FrontEnd& front_end, ReadingOptions options, std::string_view lexicon,
                       Warn warn) {
  Lexicon entries;
  if (!lexicon.empty()) entries = read_lexicon(lexicon, front_end.settings().language, "The lexicon", warn);
  state_ = std::make_unique<State>(*front_end.state_, options, std::move(entries), warn);
}

TextReader::~TextReader() = default;

void TextReader::write(std::string_view text) { state_->sentences.write(text); }

void TextReader::end() {
  state_->sentences.end();
  state_->ended = true;
}

std::optional<Transcript> TextReader::next_transcript() {
  while (std::optional<Sentence> sentence = state_->sentences.next()) {
    if (!state_->said && !sentence->tokens.empty())
      check_version(state_->transcriber.settings, state_->transcriber.warn);
    Transcript transcript = state_->transcriber.transcribe(std::move(*sentence));
    const Sentence& kept = transcript.written;
    if (kept.tokens.empty() && kept.break_after < 0 && kept.bookmarks.empty()) continue;
    state_->said = true;
    return transcript;
  }
  if (state_->ended && !state_->said)
    throw Error(state_->where + " has nothing to say: it holds no word that can be read.");
  return {};
}

std::optional<Label> TextReader::next() {
  const std::optional<Transcript> transcript = next_transcript();
  if (!transcript) return {};
  return label_of(*transcript, default_pauses(*transcript));
}

}  // namespace spssx
