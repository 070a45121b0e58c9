// Gathers pieces into written words, and words into sentences.
#pragma once

#include <deque>

#include "engine/text/reading/pieces.h"

namespace spssx::reading {

class Assembler {
 public:
  Assembler(const LanguageRules& language, Atoms& atoms, const ReadingOptions& options, const Warn& warn,
            std::function<bool(std::string_view)> is_listed)
      : language_(language),
        atoms_(atoms),

        warn_(warn),
        finder_(language, atoms, options.punctuation, std::move(is_listed)) {}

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
  void note_bookmarks(std::size_t end);
  std::size_t cut() const;
  void release(std::size_t count, bool with_pending = false);

  const LanguageRules& language_;
  Atoms& atoms_;
  const Warn& warn_;
  PieceFinder finder_;
  std::size_t place_ = 0, noted_ = 0;  // the next atom to read, and the next whose bookmarks to take
  std::vector<Piece> word_;
  std::vector<Token> held_;
  std::deque<Sentence> ready_;
  double seconds_ = -1;  // with the bookmarks, these wait for the next word
  std::vector<Bookmark> bookmarks_;
  std::vector<std::string> warned_;
};

}  // namespace spssx::reading
