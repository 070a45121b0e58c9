#include "engine/text/sentences.h"

#include <utility>

#include "engine/text/reading/assembler.h"
#include "engine/text/reading/lexer.h"
#include "engine/text/reading/markdown.h"
#include "engine/text/ssml/ssml.h"
#include "engine/text/unicode.h"

namespace spssx {

using namespace reading;

// Characters pass through SSML and Markdown as glyphs, the lexer makes atoms of them, and the assembler has
// the language's rules read those.
struct SentenceReader::State {
  State(std::shared_ptr<const LanguageRules> language, ReadingOptions chosen, Warn warning,
        std::function<bool(std::string_view)> is_listed)
      : rules(std::move(language)),
        options(std::move(chosen)),
        warn(std::move(warning)),
        markdown(options.punctuation > 0),
        lexer(*rules, atoms, options.where),
        assembler(*rules, atoms, options, warn, std::move(is_listed)) {}

  bool feed();

  std::shared_ptr<const LanguageRules> rules;
  ReadingOptions options;
  Warn warn;
  std::string input;
  std::size_t read = 0;
  Index position = 0;
  bool ended = false, recognised = false;
  std::unique_ptr<Ssml> ssml;
  Markdown markdown;
  Atoms atoms;
  Lexer lexer;
  Assembler assembler;
};

// False if there was nothing to pass on.
bool SentenceReader::State::feed() {
  constexpr int kBatch = 256;  // characters
  if (!recognised) {
    const std::optional<bool> marked_up = options.plain ? false : is_ssml(input, ended);
    if (!marked_up) return false;
    if (*marked_up) ssml = std::make_unique<Ssml>(options.where, warn);
    recognised = true;
  }
  const std::size_t size = input.size() - (ended ? 0 : unicode::unfinished(input));
  if (atoms.ended || (read >= size && !ended)) return false;
  std::vector<Glyph> glyphs;
  for (int count = 0; count < kBatch && read < size; ++count, ++position) {
    const char32_t sign = unicode::decode_one(input, read);
    ssml ? ssml->write(sign, position, glyphs)
         : glyphs.push_back({sign, Glyph::kShown, position, position + 1, nullptr});
  }
  const bool last = ended && read == size;
  if (last && ssml) ssml->end();
  for (Glyph& glyph : glyphs) markdown.write(std::move(glyph));
  glyphs.clear();
  markdown.read(last, glyphs);
  for (const Glyph& glyph : glyphs) lexer.write(glyph);
  if (last) lexer.end();
  return true;
}

SentenceReader::SentenceReader(std::shared_ptr<const LanguageRules> rules, ReadingOptions options, Warn warn,
                               std::function<bool(std::string_view)> is_listed)
    : state_(std::make_unique<State>(std::move(rules), std::move(options), std::move(warn),
                                     std::move(is_listed))) {}

SentenceReader::~SentenceReader() = default;

void SentenceReader::write(std::string_view text) {
  if (state_->read > state_->input.size() / 2) state_->input.erase(0, std::exchange(state_->read, 0));
  state_->input += text;
}

void SentenceReader::end() { state_->ended = true; }

std::optional<Sentence> SentenceReader::next() {
  do {
    if (auto sentence = state_->assembler.next()) return sentence;
  } while (state_->feed());
  return std::nullopt;
}

bool is_one_word(std::string_view text, const std::string& language) {
  // A lexicon asks this of each of its words.
  thread_local std::shared_ptr<const LanguageRules> rules;
  if (!rules || rules->code != language) rules = language_rules(language);
  SentenceReader reader(rules, {true}, nullptr, [](std::string_view) { return true; });
  reader.write(text);
  reader.end();
  std::string joined;
  while (const auto sentence = reader.next()) {
    for (const Token& token : sentence->tokens) joined += token.text;
  }
  return joined == text;
}

}  // namespace spssx
