// From text or SSML, as it arrives, to sentences of written words and what to say for each.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/error.h"
#include "engine/labels/label.h"

namespace spssx {

// The punctuation after a word, weakest first.
enum class Mark { kNone, kDash, kBracket, kComma, kColon, kPeriod, kExclaim, kQuestion };

// What a sentence starts, smallest first.
enum class Division : unsigned char { kSentence, kParagraph, kHeading, kChapter };

struct SpokenLanguage;
class LanguageChoice;

// One word to pronounce.
struct Reading {
  std::string text;
  std::string ipa;     // if not empty, its pronunciation: a homograph's, or SSML's
  bool spelt = false;  // letters, to be said by their names
};

struct Token {
  std::string text;          // as it was written
  Index start = 0, end = 0;  // in code points of all the input
  Mark mark = Mark::kNone;
  std::vector<Reading> readings;  // what is said for it; if empty, `text` itself
  const SpokenLanguage* language = nullptr;
  Delivery delivery;
  double break_before = -1;         // seconds of pause that SSML asks for; 0 forbids a pause
  std::vector<Bookmark> bookmarks;  // before it; `phone` is not yet known
};

struct Sentence {
  std::vector<Token> tokens;  // may be empty if SSML gives only a break or a mark
  double break_after = -1;
  std::vector<Bookmark> bookmarks;  // after the last token
  Division opening = Division::kSentence;
};

struct ReadingOptions {
  bool plain = false;              // "<speak>" is text like any other
  int punctuation = 0;             // names 0 no, 1 some, 2 most or 3 all punctuation marks
  std::string where = "The text";  // starts each message
};

// A language's data for reading numbers, signs and abbreviations. Immutable.
class LanguageRules;

// `language` is espeak-ng's code, or "letters". `own` is the text of a language file that adds to what ships
// with spssx, and may be empty; Error names the line of `where` that is wrong.
std::shared_ptr<const LanguageRules> language_rules(const std::string& language, std::string_view own = {},
                                                    const std::string& where = "The language file");

// Holds about one sentence at a time. The result does not depend on how the text is cut into writes.
class SentenceReader {
 public:
  // Both outlive this. If `others` is null, all the text is in `language`.
  SentenceReader(const SpokenLanguage& language, LanguageChoice* others, ReadingOptions options, Warn warn);
  ~SentenceReader();

  void write(std::string_view text);  // only stores it
  void end();
  // Nothing if more text is needed or, after `end`, if all has been read.
  std::optional<Sentence> next();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// Whether a lexicon's entry can be found in a text: it holds no punctuation that would split it.
bool can_be_listed(std::string_view text, const std::string& language);

}  // namespace spssx
