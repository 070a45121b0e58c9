#include "engine/text/front_end.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <utility>

#include "engine/text/lexicon_file.h"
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

void check_version(const FrontEnd& voice, const Warn& warn) {
  const FrontEndSettings& settings = voice.settings();
  if (!warn || settings.espeak_version.empty() || settings.language == kLettersOnly) return;
  const std::string trained = release_of(settings.espeak_version), present = release_of(espeak_version());
  if (!present.empty() && present != trained && voice.is_news("espeak-ng " + present))
    warn("The voice learnt its pronunciations from espeak-ng " + trained + ", but this is " + present +
         ", so a few words may sound different; SPSSX_ESPEAK_LIBRARY names another copy.");
}

}  // namespace

struct FrontEnd::State {
  FrontEndSettings settings;
  std::shared_ptr<const LanguageRules> rules;
  std::shared_ptr<const Lexicon> lexicon;
  std::vector<std::u32string> heard;
  std::array<std::atomic<std::size_t>, 1024> warned{};  // hashes, so that it needs no lock
};

FrontEnd::FrontEnd(FrontEndSettings settings) : state_(std::make_unique<State>()) {
  state_->rules = language_rules(settings.language, settings.rules, "The voice's language file");
  state_->lexicon = std::make_shared<const Lexicon>(std::exchange(settings.lexicon, {}));
  for (const std::string& phone : settings.phones)
    if (!phone.empty()) state_->heard.push_back(unicode::decode(phone));
  std::sort(state_->heard.begin(), state_->heard.end());
  state_->settings = std::move(settings);
}

FrontEnd::~FrontEnd() = default;

const FrontEndSettings& FrontEnd::settings() const { return state_->settings; }
const std::shared_ptr<const LanguageRules>& FrontEnd::rules() const { return state_->rules; }
const std::shared_ptr<const Lexicon>& FrontEnd::lexicon() const { return state_->lexicon; }
const std::vector<std::u32string>& FrontEnd::heard() const { return state_->heard; }

bool FrontEnd::is_news(const std::string& subject) const {
  const std::size_t hash = std::hash<std::string>()(subject), size = state_->warned.size();
  auto &first = state_->warned[hash % size], &second = state_->warned[hash / size % size];
  return first != hash && second != hash && (first == 0 ? first : second).exchange(hash) != hash;
}

struct TextReader::State {
  State(const FrontEnd& voice, const ReadingOptions& options, std::shared_ptr<const Lexicon> lexicon,
        Warn warning, OtherVoices* others)
      : warn(std::move(warning)),
        languages(voice, std::move(lexicon), others, warn),
        sentences(languages.own(), &languages, options, warn),
        where(options.where) {}

  void add_parts(Sentence sentence);

  Warn warn;
  LanguageChoice languages;
  SentenceReader sentences;
  std::string where;
  std::deque<Transcript> ready;
  Division opening = Division::kSentence;  // of the sentences that were left out since the last
  const FrontEnd* speaking = nullptr;      // the voice of the last words
  bool ended = false, said = false;
};

// One for each stretch of the sentence that has one voice.
void TextReader::State::add_parts(Sentence sentence) {
  opening = std::max(opening, sentence.opening);
  auto start = sentence.tokens.begin();
  const auto last = sentence.tokens.end();
  do {
    const FrontEnd* voice = start != last ? start->language->voice
                            : speaking    ? speaking
                                          : languages.own().voice;
    const auto end =
        std::find_if(start, last, [&](const Token& token) { return token.language->voice != voice; });
    if (start != end && std::exchange(speaking, voice) != voice) check_version(*voice, warn);
    Sentence part;
    part.tokens.assign(std::make_move_iterator(start), std::make_move_iterator(end));
    if (end == last) {
      part.break_after = sentence.break_after;
      part.bookmarks = std::move(sentence.bookmarks);
    }
    start = end;
    Transcript transcript = transcribe(std::move(part), warn);
    Sentence& kept = transcript.written;
    if (kept.tokens.empty() && kept.break_after < 0 && kept.bookmarks.empty()) continue;
    transcript.voice = voice;
    transcript.takes_over = !ready.empty() && ready.back().hands_over;
    if (!kept.tokens.empty()) {
      transcript.hands_over = end != last && kept.tokens.back().mark == Mark::kNone;
      if (transcript.hands_over) kept.tokens.back().mark = Mark::kComma;
      if (said) kept.opening = opening;  // no pause delays the first words
      opening = Division::kSentence;
    }
    ready.push_back(std::move(transcript));
  } while (start != last);
}

TextReader::TextReader(const FrontEnd& front_end, ReadingOptions options,
                       std::shared_ptr<const Lexicon> lexicon, Warn warn, OtherVoices* others)
    : state_(std::make_unique<State>(front_end, options, std::move(lexicon), std::move(warn), others)) {}

TextReader::TextReader(const FrontEnd& front_end, ReadingOptions options, std::string_view lexicon, Warn warn)
    : TextReader(
          front_end, std::move(options),
          lexicon.empty() ? nullptr : lexicon_of(lexicon, front_end.settings().language, "The lexicon", warn),
          warn, nullptr) {}

TextReader::~TextReader() = default;

void TextReader::write(std::string_view text) { state_->sentences.write(text); }

void TextReader::end() {
  state_->sentences.end();
  state_->ended = true;
}

std::optional<Transcript> TextReader::next_transcript() {
  while (state_->ready.empty()) {
    std::optional<Sentence> sentence = state_->sentences.next();
    if (!sentence && state_->ended && !state_->said)
      throw Error(state_->where + " has nothing to say: it holds no word that can be read.");
    if (!sentence) return {};
    state_->add_parts(std::move(*sentence));
  }
  state_->said = true;
  Transcript transcript = std::move(state_->ready.front());
  state_->ready.pop_front();
  return transcript;
}

std::optional<Label> TextReader::next() {
  const std::optional<Transcript> transcript = next_transcript();
  if (!transcript) return {};
  return label_of(*transcript, default_pauses(*transcript));
}

}  // namespace spssx
