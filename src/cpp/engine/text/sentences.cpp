#include "engine/text/sentences.h"

#include <algorithm>
#include <utility>

#include "engine/text/reading/assembler.h"
#include "engine/text/reading/lexer.h"
#include "engine/text/reading/markdown.h"
#include "engine/text/reading/signs.h"
#include "engine/text/ssml/ssml.h"
#include "engine/text/unicode.h"

namespace spssx {

using namespace reading;

namespace {

// In SSML this is a line feed, as XML 1.1 has it.
constexpr char32_t kNextLine = 0x85;

std::string with_line_feeds(std::string_view text) {
  const std::string next_line = unicode::encode({&kNextLine, 1});
  std::string fed;
  for (std::size_t at = 0; (at = text.find(next_line)) != text.npos;
       text.remove_prefix(at + next_line.size()))
    fed.append(text.substr(0, at)).push_back('\n');
  return fed.append(text);
}

}  // namespace

// Characters pass through SSML and Markdown as glyphs, the lexer makes atoms of them, and the assembler has
// the language's rules read those.
struct SentenceReader::State {
  State(const SpokenLanguage& own, LanguageChoice* choice, ReadingOptions chosen, Warn warning)
      : language(own),
        others(choice),
        options(std::move(chosen)),
        warn(std::move(warning)),
        markdown(*language.rules, options.punctuation > 0),
        lexer(language, others, atoms, options.where),
        assembler(language, others, atoms, options, warn) {}

  bool feed();

  const SpokenLanguage& language;
  LanguageChoice* others;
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
  const std::size_t size = input.size() - (ended ? 0 : unicode::unfinished(input));
  if (!recognised) {
    const std::optional<bool> marked_up =
        options.plain ? false : is_ssml(with_line_feeds(std::string_view(input).substr(0, size)), ended);
    if (!marked_up) return false;
    if (*marked_up) {
      ssml = std::make_unique<Ssml>(language, others, options.where, warn);
      markdown.join_short_lines();
    }
    recognised = true;
  }
  if (atoms.ended || (read >= size && !ended)) return false;
  std::vector<Glyph> glyphs;
  for (int count = 0; count < kBatch && read < size; ++count, ++position) {
    const char32_t sign = unicode::decode_one(input, read);
    ssml ? ssml->write(sign == kNextLine ? U'\n' : sign, position, glyphs)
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

SentenceReader::SentenceReader(const SpokenLanguage& language, LanguageChoice* others, ReadingOptions options,
                               Warn warn)
    : state_(std::make_unique<State>(language, others, std::move(options), std::move(warn))) {}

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

bool can_be_listed(std::string_view text, const std::string& language) {
  // A lexicon asks this of each of its words, and most are letters alone.
  const std::u32string signs = unicode::decode(text);
  const auto is_plain = [](char32_t sign) { return is_alphanumeric(sign) || among(sign, U" '-"); };
  if (!signs.empty() && signs.size() <= kLongestWord && is_alphanumeric(signs.front()) &&
      is_alphanumeric(signs.back()) && std::all_of(signs.begin(), signs.end(), is_plain) &&
      text.find("--") == text.npos)
    return true;
  thread_local std::shared_ptr<const LanguageRules> rules;
  if (!rules || rules->code != language) rules = language_rules(language);
  SpokenLanguage listing;
  listing.rules = rules;
  listing.lexicons.add(std::make_shared<Lexicon>(LexiconEntries{{std::string(text), "a"}}));
  SentenceReader reader(listing, nullptr, {true}, nullptr);
  reader.write(text);
  reader.end();
  std::string joined;
  while (const auto sentence = reader.next()) {
    for (const Token& token : sentence->tokens) joined += token.text;
  }
  return joined == text;
}

}  // namespace spssx
