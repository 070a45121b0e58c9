// Gathers pieces into written words, and words into sentences.
#pragma once

#include <deque>

#include "engine/text/reading/pieces.h"

namespace spssx::reading {

class Assembler {
 public:
  Assembler(const SpokenLanguage& language, LanguageChoice* others, Atoms& atoms,
            const ReadingOptions& options, const Warn& warn)
      : others_(others), atoms_(atoms), warn_(warn), finder_(language, atoms, options.punctuation) {}

  // Nothing if more atoms are needed, or there are no more.
  std::optional<Sentence> next();

 private:
  bool step();
  void take_stop(const Atom& atom);
  void add_piece(Piece piece);
  void end_word();
  Token token_of(std::size_t first, std::size_t last);
  void add_token(Token token, const Atom& first);
  void warn_of_script(const Token& token, std::string_view script);
  void mark(Mark mark);
  bool opens_chapter(const Atom& atom);
  void note_bookmarks(std::size_t end);
  std::size_t cut() const;
  void release(std::size_t count, bool with_pending = false);

  LanguageChoice* others_;  // may be null
  Atoms& atoms_;
  const Warn& warn_;
  PieceFinder finder_;
  std::size_t place_ = 0, noted_ = 0;  // the next atom to read, and the next whose bookmarks to take
  std::vector<Piece> word_;
  std::vector<Token> held_;
  std::deque<Sentence> ready_;
  double seconds_ = -1;  // with the bookmarks, these wait for the next word
  std::vector<Bookmark> bookmarks_;
  Division division_ = Division::kSentence;  // since the last word
  Division opening_ = Division::kSentence;   // before the first of those that are held
  bool timed_ = false;                       // a break has come since the last word
  std::vector<std::string> warned_;
};

}  // namespace spssx::reading
