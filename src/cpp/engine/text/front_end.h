// From text to labels.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/text/sentences.h"

namespace spssx {

class Lexicon;
struct Transcript;

// What a voice file holds of its front end.
struct FrontEndSettings {
  std::string language;                        // espeak-ng's code, or "letters"
  std::map<std::string, std::string> lexicon;  // a word, and its saying; see lexicon.h
  std::vector<std::string> phones;             // in IPA, those heard in training; if empty, any will do
  std::string espeak_version;                  // that it was trained with; may be empty
  std::string rules;                           // the text of the voice's own language file; may be empty
};

// Immutable, so one serves many threads. Making one is cheap, and does not load espeak-ng.
class FrontEnd {
 public:
  explicit FrontEnd(FrontEndSettings settings);
  ~FrontEnd();

  const FrontEndSettings& settings() const;  // less the lexicon
  const std::shared_ptr<const LanguageRules>& rules() const;
  const std::shared_ptr<const Lexicon>& lexicon() const;
  const std::vector<std::u32string>& heard() const;  // sorted
  // Whether the voice has yet to warn of this. It forgets some when it has seen hundreds.
  bool is_news(const std::string& subject) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// The installed voices that a text may call on. Each function gives null if none fits, and what it gives
// outlives the reader.
class OtherVoices {
 public:
  virtual ~OtherVoices() = default;

  virtual const FrontEnd* named(const std::string& name) = 0;
  virtual const FrontEnd* of_language(const std::string& locale) = 0;
  virtual const FrontEnd* of_script(std::string_view script) = 0;
};

// One label for each sentence of a text, made only when it is asked for.
class TextReader {
 public:
  // `lexicon` overrides the voice's, and may be null. With `others`, the text is read for a listener: the
  // user's own lexicons are followed, and other scripts are read. It and `front_end` outlive this.
  TextReader(const FrontEnd& front_end, ReadingOptions options, std::shared_ptr<const Lexicon> lexicon,
             Warn warn, OtherVoices* others);
  // `lexicon` is the content of a lexicon file, or empty.
  TextReader(const FrontEnd& front_end, ReadingOptions options, std::string_view lexicon, Warn warn);
  ~TextReader();

  void write(std::string_view text);
  void end();
  // Nothing if more text is needed or, after `end`, if all has been read. Throws if there was nothing to say.
  std::optional<Label> next();
  // The same sentence, before its pauses are chosen. See transcript.h. One that several voices share comes in
  // parts.
  std::optional<Transcript> next_transcript();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace spssx
