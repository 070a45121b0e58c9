// From text to labels.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/text/sentences.h"

namespace spssx {

struct Transcript;

// What a voice file holds of its front end.
struct FrontEndSettings {
  std::string language;                        // espeak-ng's code, or "letters"
  std::map<std::string, std::string> lexicon;  // a word, and its pronunciation as it was written
  std::vector<std::string> phones;             // in IPA, those heard in training; if empty, any will do
  std::string espeak_version;                  // that it was trained with; may be empty
  std::string rules;                           // the text of the voice's own language file; may be empty
};

// Immutable, so one serves many threads. Making one is cheap, and does not load espeak-ng.
class FrontEnd {
 public:
  explicit FrontEnd(FrontEndSettings settings);
  ~FrontEnd();

  const FrontEndSettings& settings() const;

 private:
  friend class TextReader;
  struct State;
  std::unique_ptr<State> state_;
};

// One label for each sentence of a text, made only when it is asked for.
class TextReader {
 public:
  // `lexicon` is the content of a lexicon file, which overrides the voice's. `front_end` outlives this.
  TextReader(const FrontEnd& front_end, ReadingOptions options, std::string_view lexicon, Warn warn);
  ~TextReader();

  void write(std::string_view text);
  void end();
  // Nothing if more text is needed or, after `end`, if all has been read. Throws if there was nothing to say.
  std::optional<Label> next();
  // The same sentence, before its pauses are chosen. See transcript.h.
  std::optional<Transcript> next_transcript();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace spssx
